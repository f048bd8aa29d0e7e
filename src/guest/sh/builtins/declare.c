// Built-ins that change variables and parameters: export, readonly, local, unset and shift.
#include "builtins.h"

static char *assigned_name(const char *assignment)
{
    return arena_copy(&scratch, assignment, strcspn(assignment, "="));
}

// Takes "name=value", or just "name" to add the flags alone.
void assign(const char *assignment, int flags)
{
    const char *sign = strchr(assignment, '=');
    set_variable(assigned_name(assignment), sign ? sign + 1 : NULL, flags);
}

// Lists the variables that have the flags, as input that would set them again.
void print_variables(const char *command, int flags)
{
    struct list names = table_names(&variables);
    for (size_t i = 0; i < names.count; i++) {
        const struct variable *variable = table_get(&variables, names.items[i]);
        if (flags ? !(variable->flags & flags) : !variable->value)
            continue;
        if (command)
            print("%s ", command);
        if (variable->value)
            print("%s=%s\n", names.items[i], single_quoted(variable->value));
        else
            print("%s\n", names.items[i]);
    }
}

// Also readonly.
int builtin_export(char **arguments)
{
    int flag = equal(arguments[0], "export") ? EXPORTED : READ_ONLY;
    char **operands = parse_flags(arguments, "p").operands;
    if (!*operands)
        print_variables(arguments[0], flag);
    for (; *operands; operands++)
        assign(*operands, flag);
    return 0;
}

int builtin_local(char **arguments)
{
    if (!function_scope)
        fail("not in a function");
    while (*++arguments) {
        hide_variable(function_scope, assigned_name(*arguments));
        assign(*arguments, 0);
    }
    return 0;
}

int builtin_unset(char **arguments)
{
    struct flags flags = parse_flags(arguments, "fv");
    for (char **name = flags.operands; *name; name++) {
        if (flags.last == 'f')
            unset_function(*name);
        else
            unset_variable(*name);
    }
    return 0;
}

int builtin_shift(char **arguments)
{
    size_t count = arguments[1] ? (size_t)count_operand(arguments[1]) : 1;
    if (count > parameters.count)
        fail("not that many parameters");
    parameters.values += count;
    parameters.count -= count;
    return 0;
}
