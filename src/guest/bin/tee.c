// tee: copies standard input to standard output and to files.

#include "utils.h"

#include <fcntl.h>
#include <signal.h>

void tee_main(void)
{
    int how = O_TRUNC;
    for (int option; (option = next_option("ai", "append=a ignore-interrupts=i"));) {
        if (option == 'a')
            how = O_APPEND;
        else
            signal(SIGINT, SIG_IGN);
    }
    // Standard output comes first. An output that fails is dropped, and the others go on.
    int *outputs = resize(NULL, operand_count + 1, sizeof *outputs);
    int working = 0;
    for (int i = 0; i <= operand_count; i++) {
        outputs[i] = i == 0 ? STDOUT_FILENO : open(operands[i - 1], O_WRONLY | O_CREAT | how, 0666);
        working += outputs[i] >= 0 || complain_errno("%s", quote_if_needed(operands[i - 1]));
    }
    ssize_t length = 0;
    while (working > 0 && (length = read(STDIN_FILENO, chunk, sizeof chunk)) > 0) {
        for (int i = 0; i <= operand_count; i++) {
            if (outputs[i] < 0 || write_all(outputs[i], chunk, length))
                continue;
            complain_errno("%s", quote_if_needed(i == 0 ? "standard output" : operands[i - 1]));
            outputs[i] = -1;
            working--;
        }
    }
    if (length < 0)
        complain_errno("read error");
    free(outputs);
}
