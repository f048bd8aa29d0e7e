// basename and dirname: the last name in a path, and what comes before it.

#include "utils.h"

void basename_main(void)
{
    const char *suffix = NULL;
    bool many = false;
    while (next_option("+as:", "multiple=a suffix=s")) {
        many = true;
        suffix = option_value ? option_value : suffix;
    }
    require_operands(1, many ? ANY_NUMBER : 2, "operand");
    if (!many && operand_count == 2)
        suffix = operands[--operand_count];
    size_t cut = suffix ? strlen(suffix) : 0;
    for (int i = 0; i < operand_count; i++) {
        const char *name = last_name(operands[i]);
        size_t length = strlen(name);
        bool has_suffix = suffix && cut < length && strcmp(name + length - cut, suffix) == 0;
        put_line(name, has_suffix ? length - cut : length);
    }
}

void dirname_main(void)
{
    next_option("", "");
    require_operands(1, ANY_NUMBER, "operand");
    for (int i = 0; i < operand_count; i++)
        print("%s\n", parent_name(operands[i]));
}
