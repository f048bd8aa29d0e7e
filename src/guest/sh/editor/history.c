// The lines typed so far, kept in memory for this shell alone.
#include "builtins.h"
#include "editor.h"

enum { MOST_LINES = 1000 };

static char *lines[MOST_LINES]; // a ring
static size_t added;

size_t history_count(void)
{
    return added < MOST_LINES ? added : MOST_LINES;
}

// The newest line has age 1.
const char *history_line(size_t age)
{
    return lines[(added - age) % MOST_LINES];
}

// Blank lines and immediate repeats are not worth recalling.
void history_add(const char *line)
{
    if (!line[strspn(line, " \t")] || (added > 0 && equal(line, history_line(1))))
        return;
    char *copy = heap_copy(line);
    free(lines[added % MOST_LINES]);
    lines[added++ % MOST_LINES] = copy;
}

int builtin_history(char **arguments)
{
    size_t wanted = arguments[1] ? (size_t)count_operand(arguments[1]) : MOST_LINES;
    for (size_t age = wanted < history_count() ? wanted : history_count(); age > 0; age--)
        print("%5d  %s\n", (int)(added - age + 1), history_line(age));
    return 0;
}
