// The lines typed so far, kept in memory for this shell alone. They are numbered from 1. The editor
// recalls lines, but fc works on commands, so the first line of a command also holds all of it.
#include "builtins.h"
#include "editor.h"

enum { MOST_LINES = 1000 };

static struct remembered {
    char *line;
    struct text command; // empty unless a command starts here
} ring[MOST_LINES];

static size_t oldest = 1;
static size_t newest;
static size_t last_command; // the number of its first line
static bool last_is_running;

static struct remembered *numbered(size_t number)
{
    return &ring[number % MOST_LINES];
}

size_t history_count(void)
{
    return newest + 1 - oldest;
}

size_t history_newest(void)
{
    return newest;
}

// The newest line has age 1.
const char *history_line(size_t age)
{
    return numbered(newest + 1 - age)->line;
}

// The command that starts at this line, with its last newline, or NULL if none does.
const char *history_command(size_t number)
{
    bool exists = number >= oldest && number <= newest && numbered(number)->command.length > 0;
    return exists ? text_string(&numbered(number)->command) : NULL;
}

static void store(const char *line)
{
    char *copy = heap_copy(line);
    struct remembered *entry = numbered(++newest);
    free(entry->line);
    free(entry->command.data);
    *entry = (struct remembered){copy, {.on_heap = true}};
    if (history_count() > MOST_LINES)
        oldest++;
}

// Blank lines and immediate repeats are not worth recalling, but they are part of their command.
static void add_line(const char *line, bool continues)
{
    bool is_blank_line = !line[strspn(line, " \t")];
    if (!is_blank_line && (history_count() == 0 || !equal(line, history_line(1))))
        store(line);
    if (!continues)
        last_is_running = !is_blank_line;
    if (!continues && last_is_running) {
        last_command = newest;
        numbered(newest)->command.length = 0;
    }
    if (last_is_running && last_command >= oldest)
        text_format(&numbered(last_command)->command, "%s\n", line);
}

// The text may be several lines. It has no newline at its end.
void history_add(const char *text, bool continues)
{
    do {
        size_t length = strcspn(text, "\n");
        add_line(arena_copy(&scratch, text, length), continues);
        continues = last_is_running;
        text += length;
    } while (*text++);
}

// The number of the last line that came before the command that is running.
size_t history_before_running(void)
{
    return last_is_running ? last_command - 1 : newest;
}

// What fc runs takes the place of the fc command itself.
void history_replace_running(const char *text)
{
    newest = history_before_running();
    oldest = oldest > newest ? newest + 1 : oldest;
    history_add(text, false);
    last_is_running = false;
}

int builtin_history(char **arguments)
{
    size_t wanted = arguments[1] ? (size_t)count_operand(arguments[1]) : MOST_LINES;
    for (size_t age = wanted < history_count() ? wanted : history_count(); age > 0; age--)
        print("%5d  %s\n", (int)(newest - age + 1), history_line(age));
    return 0;
}
