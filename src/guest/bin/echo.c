// echo: prints its arguments. The shell has its own; this one serves env and the like.

#include "utils.h"

#include <ctype.h>

// Returns false at \c, which ends the output.
static bool put_with_escapes(const char *text)
{
    while (*text) {
        int byte = *text++;
        if (byte != '\\') {
            put_byte(byte);
            continue;
        }
        if (*text == 'c')
            return false;
        if (*text == 'x' && isxdigit((unsigned char)text[1])) {
            text++;
            byte = read_digits(&text, 16, 2);
        } else if (*text >= '0' && *text <= '7') {
            byte = read_digits(&text, 8, *text == '0' ? 4 : 3);
        } else if (escaped_control(*text)) {
            byte = escaped_control(*text++);
        } else if (*text == 'e' || *text == '\\') {
            byte = *text++ == 'e' ? '\033' : '\\';
        }
        put_byte(byte);
    }
    return true;
}

static bool is_option(const char *argument)
{
    return argument[0] == '-' && argument[1] && !argument[1 + strspn(argument + 1, "neE")];
}

void echo_main(void)
{
    bool newline = true;
    bool escapes = false;
    while (operand_count > 0 && is_option(*operands)) {
        for (const char *letter = take_operand() + 1; *letter; letter++) {
            if (*letter == 'n')
                newline = false;
            else
                escapes = *letter == 'e';
        }
    }
    for (int i = 0; i < operand_count; i++) {
        put(" ", i > 0);
        if (!escapes)
            put_string(operands[i]);
        else if (!put_with_escapes(operands[i]))
            return;
    }
    put("\n", newline);
}
