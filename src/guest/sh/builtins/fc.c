// fc: lists commands from the history, or runs them again, perhaps after editing.
#include "builtins.h"
#include "editor.h"

enum { LISTED_BY_DEFAULT = 16 };

// The commands before this one, oldest first, by the numbers of their first lines.
struct commands {
    size_t *numbers;
    int count;
};

static struct commands earlier_commands(void)
{
    struct commands commands = {arena_alloc(&scratch, (history_count() + 1) * sizeof(size_t)), 0};
    size_t last = history_before_running();
    for (size_t number = history_newest() + 1 - history_count(); number <= last; number++) {
        if (history_command(number))
            commands.numbers[commands.count++] = number;
    }
    return commands;
}

// Takes a number, a negative count of commands, or how a command starts, and returns an index.
// A number that is out of range means the nearest command, unless it must be exact.
static int find(const struct commands *commands, const char *word, bool exact)
{
    int number = parse_count(word + is_one_of(*word, "+-"));
    int index = commands->count - 1;
    if (number < 0) {
        while (index >= 0 && strncmp(history_command(commands->numbers[index]), word, strlen(word)))
            index--;
        exact = true;
    } else if (*word == '-' || number == 0) {
        index = number == 0 ? index : commands->count - number;
    } else if (exact && (size_t)number > history_before_running()) {
        index = -1;
    } else {
        while (index >= 0 && commands->numbers[index] > (size_t)number)
            index--;
    }
    if (index < 0 && exact)
        fail("%s: no such command in the history", word);
    return index < 0 ? 0 : index;
}

static void list_command(size_t number, bool with_number)
{
    if (with_number)
        print("%d", (int)number);
    for (const char *line = history_command(number); *line;) {
        size_t length = strcspn(line, "\n") + 1;
        text_put(&output, '\t');
        text_append(&output, line, length);
        line += length;
    }
}

static int run_again(struct text *command, int flags)
{
    while (command->length > 0 && command->data[command->length - 1] == '\n')
        command->length--;
    history_replace_running(text_string(command));
    if (command->length > 0)
        print_error("%s\n", command->data);
    return run_string(command->data, flags);
}

// fc -s [OLD=NEW] [FIRST]
static int substitute(const struct commands *commands, char **operands)
{
    const char *change = *operands && strchr(*operands, '=') ? *operands++ : "=";
    if (operands[0] && operands[1])
        fail("too many arguments");
    const char *command =
        history_command(commands->numbers[find(commands, *operands ? *operands : "-1", true)]);
    const char *old = arena_copy(&scratch, change, strcspn(change, "="));
    const char *found = strstr(command, old);
    struct text changed = {0};
    if (found) {
        text_append(&changed, command, (size_t)(found - command));
        text_add(&changed, change + strlen(old) + 1);
    }
    text_add(&changed, found ? found + strlen(old) : command);
    return run_again(&changed, builtin_flags);
}

static int edit_and_run(const char *editor, struct text *command)
{
    int flags = builtin_flags;
    int status = edit_in_file(editor ? editor : editor_named_by("FCEDIT"), command);
    return status != 0 ? status : run_again(command, flags);
}

// A negative number is an operand, so the options end before it.
static struct flags parse_fc_flags(char **arguments)
{
    char **number = arguments;
    while (*number && !(**number == '-' && is_digit((*number)[1])))
        number++;
    struct list before = {0};
    for (char **word = arguments; word < number; word++)
        list_add(&before, *word);
    struct flags flags = parse_flags(before.items, "e:lnrs");
    flags.operands = arguments + (flags.operands - before.items);
    return flags;
}

int builtin_fc(char **arguments)
{
    struct flags flags = parse_fc_flags(arguments);
    char **operands = flags.operands;
    bool lists = has_flag(&flags, 'l');
    struct commands commands = earlier_commands();
    if (commands.count == 0 && lists)
        return 0;
    if (commands.count == 0)
        fail("the history is empty");
    if (has_flag(&flags, 's') || (flags.value && equal(flags.value, "-")))
        return substitute(&commands, operands);
    if (operands[0] && operands[1] && operands[2])
        fail("too many arguments");

    const char *start = lists ? number_string(-LISTED_BY_DEFAULT) : "-1";
    int first = find(&commands, operands[0] ? operands[0] : start, false);
    int last = lists ? commands.count - 1 : first;
    if (operands[0] && operands[1])
        last = find(&commands, operands[1], false);
    bool reversed = has_flag(&flags, 'r');
    int from = reversed ? last : first;
    int to = reversed ? first : last;
    int step = from <= to ? 1 : -1;
    struct text chosen = {0};
    for (int index = from; index != to + step; index += step) {
        if (lists)
            list_command(commands.numbers[index], !has_flag(&flags, 'n'));
        else
            text_add(&chosen, history_command(commands.numbers[index]));
    }
    return lists ? 0 : edit_and_run(flags.value, &chosen);
}
