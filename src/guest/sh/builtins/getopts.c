// getopts. OPTIND names the next argument to look at; in the middle of a group such as -abc it
// has already moved on, and the place within the group is kept here.
#include "builtins.h"

static size_t group_offset; // 0 between arguments

void restart_getopts(void)
{
    group_offset = 0;
}

static void set_argument(const char *value)
{
    if (value)
        set_variable("OPTARG", value, 0);
    else
        unset_variable("OPTARG");
}

// Returns the letter to report.
static char report_misuse(char letter, bool lacks_value, bool silent)
{
    char name[] = {letter, '\0'};
    set_argument(silent ? name : NULL);
    if (!silent)
        warn(lacks_value ? "-%s needs a value" : "unknown option -%s", name);
    return silent && lacks_value ? ':' : '?';
}

static int finish(const char *name, char letter, size_t next, size_t offset)
{
    char value[] = {letter ? letter : '?', '\0'};
    set_variable("OPTIND", number_string((int64_t)next + 1), 0);
    group_offset = offset;
    set_variable(name, value, 0);
    return letter ? 0 : 1;
}

int builtin_getopts(char **arguments)
{
    if (!arguments[1] || !arguments[2])
        fail("needs option letters and a variable name");
    const char *letters = arguments[1];
    char **words = arguments[3] ? arguments + 3 : parameters.values;
    int index = parse_count(get_variable_or("OPTIND", "1"));
    size_t next = 0;
    while ((int)next + 1 < index && words[next])
        next++;

    size_t offset = next > 0 && group_offset < strlen(words[next - 1]) ? group_offset : 0;
    if (offset == 0) {
        const char *word = words[next];
        if (!word || word[0] != '-' || !word[1] || equal(word, "--")) {
            set_argument(NULL);
            return finish(arguments[2], '\0', next + (word && equal(word, "--")), 0);
        }
        next++;
        offset = 1;
    }
    char letter = words[next - 1][offset++];
    const char *rest = words[next - 1] + offset;
    const char *known = letter == ':' ? NULL : strchr(letters, letter);
    bool takes_value = known && known[1] == ':';
    if (!known || (takes_value && !*rest && !words[next]))
        letter = report_misuse(letter, takes_value, *letters == ':');
    else if (takes_value)
        set_argument(scratch_copy(*rest ? rest : words[next++]));
    else
        set_argument(NULL);
    return finish(arguments[2], letter, next, takes_value || !*rest ? 0 : offset);
}
