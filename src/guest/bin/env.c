// env: shows the environment, or runs a command in a changed one.

#include "utils.h"

#define CANNOT_RUN 126
#define NOT_FOUND 127

void env_main(void)
{
    static char *nothing[] = {NULL};
    for (int option; (option = next_option("+iu:", "ignore-environment=i unset=u"));) {
        if (option == 'i')
            environ = nothing;
        else if (unsetenv(option_value) < 0)
            die_errno("cannot unset %s", quote(option_value));
    }
    if (operand_count > 0 && strcmp(*operands, "-") == 0) {
        take_operand();
        environ = nothing;
    }
    while (operand_count > 0 && strchr(*operands, '=')) {
        const char *setting = take_operand();
        size_t length = strcspn(setting, "=");
        if (setenv(copy_string(setting, length), setting + length + 1, true) < 0)
            die_errno("cannot set %s", quote(setting));
    }
    if (operand_count > 0) {
        execvp(*operands, operands);
        failure_status = errno == ENOENT ? NOT_FOUND : CANNOT_RUN;
        die_errno("%s", quote(*operands));
    }
    for (char **setting = environ; *setting; setting++)
        put_line(*setting, strlen(*setting));
}
