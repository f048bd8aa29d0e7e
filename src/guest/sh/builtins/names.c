// Built-ins about what names mean: alias, unalias, type, command and hash.
#include "builtins.h"

static int not_found(const char *name)
{
    warn("%s: not found", name);
    return 1;
}

static void print_alias(const char *name)
{
    print("%s=%s\n", name, single_quoted(table_get(&aliases, name)));
}

int builtin_alias(char **arguments)
{
    char **operands = arguments + 1 + (arguments[1] && equal(arguments[1], "--"));
    if (!*operands) {
        struct list names = table_names(&aliases);
        for (size_t i = 0; i < names.count; i++)
            print_alias(names.items[i]);
    }
    int status = 0;
    for (; *operands; operands++) {
        const char *sign = strchr(*operands, '=');
        if (sign && sign != *operands) {
            const char *name = arena_copy(&scratch, *operands, (size_t)(sign - *operands));
            free(table_put(&aliases, name, heap_copy(sign + 1)));
        } else if (table_get(&aliases, *operands)) {
            print_alias(*operands);
        } else {
            status = not_found(*operands);
        }
    }
    return status;
}

int builtin_unalias(char **arguments)
{
    struct flags flags = parse_flags(arguments, "a");
    if (has_flag(&flags, 'a'))
        table_free_all(&aliases);
    int status = 0;
    for (char **name = flags.operands; *name; name++) {
        char *value = table_remove(&aliases, *name);
        if (!value)
            status = not_found(*name);
        free(value);
    }
    return status;
}

// For the names that are neither aliases nor programs.
static const char *kind_of(const char *name, const struct command *command)
{
    if (word_kind(name) != TOKEN_WORD)
        return "a shell keyword";
    if (command->builtin)
        return command->builtin->flags & SPECIAL ? "a special shell builtin" : "a shell builtin";
    return command->function ? "a shell function" : NULL;
}

static int describe(const char *name, const char *path, bool verbose)
{
    const char *alias = word_kind(name) == TOKEN_WORD ? table_get(&aliases, name) : NULL;
    if (alias) {
        if (verbose)
            print("%s is an alias for %s\n", name, alias);
        else
            print("alias %s=%s\n", name, single_quoted(alias));
        return 0;
    }
    struct command command = find_command(name, true, path);
    const char *kind = kind_of(name, &command);
    if (!kind && !(command.path && is_program(command.path))) {
        if (verbose)
            print("%s: not found\n", name);
        return STATUS_NOT_FOUND;
    }
    if (verbose)
        print("%s is %s\n", name, kind ? kind : command.path);
    else
        print("%s\n", kind ? name : command.path);
    return 0;
}

int builtin_type(char **arguments)
{
    int status = 0;
    for (char **name = parse_flags(arguments, "").operands; *name; name++)
        status |= describe(*name, NULL, true);
    return status;
}

int builtin_command(char **arguments)
{
    struct flags flags = parse_flags(arguments, "pvV");
    const char *path = has_flag(&flags, 'p') ? DEFAULT_PATH : NULL;
    if (!*flags.operands)
        return 0;
    if (has_flag(&flags, 'v') || has_flag(&flags, 'V'))
        return describe(*flags.operands, path, has_flag(&flags, 'V'));
    check_stack();
    location.builtin = NULL;
    return run_command(find_command(*flags.operands, false, path), flags.operands, builtin_flags);
}

int builtin_hash(char **arguments)
{
    struct flags flags = parse_flags(arguments, "r");
    if (has_flag(&flags, 'r'))
        table_free_all(&remembered_paths);
    struct list names = table_names(&remembered_paths);
    for (size_t i = 0; i < names.count && !*flags.operands; i++)
        print("%s\n", (const char *)table_get(&remembered_paths, names.items[i]));
    int status = 0;
    for (char **name = flags.operands; *name; name++) {
        struct command command = find_command(*name, true, NULL);
        if (!command.builtin && !command.function && !command.path)
            status = not_found(*name);
    }
    return status;
}
