// Variables and positional parameters. There is one table: a local variable hides the outer one
// by saving it, and scope is dynamic.
#include "builtins.h"

struct hidden {
    struct hidden *next;
    struct variable *variable; // NULL if there was none
    char name[];
};

struct table variables;
struct parameters parameters;
const char *script_name;

static void free_variable(struct variable *variable)
{
    if (variable)
        free(variable->value);
    free(variable);
}

static void changed(const char *name)
{
    if (equal(name, "PATH"))
        table_free_all(&remembered_paths);
    else if (equal(name, "OPTIND"))
        restart_getopts();
}

void import_variables(char **environment)
{
    for (; *environment; environment++) {
        size_t length = name_length(*environment);
        if (length && (*environment)[length] == '=')
            set_variable(arena_copy(&scratch, *environment, length), *environment + length + 1,
                         EXPORTED);
    }
}

static void add_if_exported(struct list *environment, const struct entry *entry)
{
    const struct variable *variable = entry->value;
    if (!variable->value || !(variable->flags & EXPORTED))
        return;
    struct text pair = {0};
    text_add(&pair, entry->name);
    text_put(&pair, '=');
    text_add(&pair, variable->value);
    list_add(environment, text_string(&pair));
}

// Sorted, so that what a program sees does not depend on the table's hash.
char **exported_variables(void)
{
    static char *none[] = {NULL};
    struct list environment = {0};
    for (size_t i = 0; i < variables.size; i++) {
        for (const struct entry *entry = variables.buckets[i]; entry; entry = entry->next)
            add_if_exported(&environment, entry);
    }
    list_sort(&environment, 0);
    return environment.count ? environment.items : none;
}

// Returns NULL if it is not set. The value lasts until the variable next changes.
const char *get_variable(const char *name)
{
    const struct variable *variable = table_get(&variables, name);
    if (variable)
        return variable->value;
    return equal(name, "LINENO") ? number_string(location.line) : NULL;
}

const char *get_variable_or(const char *name, const char *otherwise)
{
    const char *value = get_variable(name);
    return value ? value : otherwise;
}

// Adds the flags, and gives the variable the value unless that is NULL.
void set_variable(const char *name, const char *value, int flags)
{
    struct variable *variable = table_get(&variables, name);
    if (!variable) {
        if (!is_name(name))
            fail("%s: bad variable name", name);
        variable = heap_alloc(sizeof *variable);
        table_put(&variables, name, variable);
    }
    if (value) {
        if (variable->flags & READ_ONLY)
            fail("%s: is read only", name);
        char *copy = heap_copy(value);
        free(variable->value);
        variable->value = copy;
        if (options[OPTION_ALLEXPORT])
            flags |= EXPORTED;
        changed(name);
    }
    variable->flags |= flags;
}

void unset_variable(const char *name)
{
    const struct variable *variable = table_get(&variables, name);
    if (!is_name(name))
        fail("%s: bad variable name", name);
    if (variable && variable->flags & READ_ONLY)
        fail("%s: is read only", name);
    free_variable(table_remove(&variables, name));
    changed(name);
}

// The variable keeps its value, but whatever happens to it is undone when the scope is left.
void hide_variable(struct scope *scope, const char *name)
{
    struct hidden *hidden = heap_alloc(sizeof *hidden + strlen(name) + 1);
    strcpy(hidden->name, name);
    const struct variable *variable = table_get(&variables, name);
    if (variable) {
        hidden->variable = heap_alloc(sizeof *variable);
        hidden->variable->flags = variable->flags;
        hidden->variable->value = variable->value ? heap_copy(variable->value) : NULL;
    }
    hidden->next = scope->hidden;
    scope->hidden = hidden;
}

void leave_scope(void *left)
{
    struct scope *scope = left;
    while (scope->hidden) {
        struct hidden *hidden = scope->hidden;
        scope->hidden = hidden->next;
        if (hidden->variable)
            free_variable(table_put(&variables, hidden->name, hidden->variable));
        else
            free_variable(table_remove(&variables, hidden->name));
        changed(hidden->name);
        free(hidden);
    }
}

struct parameters copy_parameters(char *const *values)
{
    size_t count = 0;
    size_t size = sizeof(char *);
    for (; values[count]; count++)
        size += sizeof(char *) + strlen(values[count]) + 1;
    char **copies = heap_resize(NULL, size);
    char *next = (char *)(copies + count + 1);
    for (size_t i = 0; i < count; i++) {
        copies[i] = strcpy(next, values[i]);
        next += strlen(next) + 1;
    }
    copies[count] = NULL;
    return (struct parameters){copies, count, copies};
}

void set_parameters(char *const *values)
{
    struct parameters copy = copy_parameters(values);
    free(parameters.block);
    parameters = copy;
}
