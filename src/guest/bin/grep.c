// grep: prints the lines that match.

#include "lib/regex.h"

#include <limits.h>

#define NO_MATCH 1

static struct regex *patterns;
static size_t pattern_count;
static bool given[UCHAR_MAX + 1]; // by option letter
static enum { IF_SEVERAL, NEVER, ALWAYS } show_names;
static long long max_count = LLONG_MAX;
static long long before = -1;
static long long after = -1;
static bool found_any;

// The file being searched.
static const char *label;
static unsigned long line_number;
static unsigned long last_printed;

// The latest lines that were not printed, for -B: a ring that grows as it is needed.
static struct text *history;
static size_t history_size;

// Finds the leftmost and longest match of any pattern.
static bool find(const struct text *line, size_t from, struct regex_match *best)
{
    bool found = false;
    for (size_t i = 0; i < pattern_count; i++) {
        struct regex_match match;
        if (!regex_search(&patterns[i], line, from, best ? &match : NULL))
            continue;
        if (!best)
            return true;
        if (!found || match.bounds[0] < best->bounds[0] ||
            (match.bounds[0] == best->bounds[0] && match.bounds[1] > best->bounds[1]))
            *best = match;
        found = true;
    }
    return found;
}

static void put_prefix(unsigned long number, char mark)
{
    if (show_names == ALWAYS)
        print("%s%c", label, mark);
    if (given['n'])
        print("%lu%c", number, mark);
}

static void put_matches(const struct text *line)
{
    struct regex_match match;
    for (size_t from = 0; from < line->length && find(line, from, &match);) {
        size_t length = match.bounds[1] - match.bounds[0];
        if (length > 0) {
            put_prefix(line_number, ':');
            put_line(line->bytes + match.bounds[0], length);
        }
        from = match.bounds[1] + (length == 0);
    }
}

static void show(const struct text *line, unsigned long number, char mark)
{
    static bool has_shown;
    if (has_shown && (before >= 0 || after >= 0) && (!last_printed || number > last_printed + 1))
        put_string("--\n");
    has_shown = true;
    last_printed = number;
    if (!given['o']) {
        put_prefix(number, mark);
        put_line(line->bytes, line->length);
    } else if (mark == ':' && !given['v']) {
        put_matches(line);
    }
}

static void remember(const struct text *line)
{
    size_t slot = line_number % before;
    while (history_size <= slot)
        *APPEND(history, history_size) = (struct text){0};
    text_set(&history[slot], line->bytes, line->length);
}

static void show_with_history(const struct text *line)
{
    for (long long number = line_number - before; number < (long long)line_number; number++) {
        if (number > (long long)last_printed)
            show(&history[number % before], number, '-');
        else
            number = last_printed;
    }
    show(line, line_number, ':');
}

// Returns how many lines were selected.
static long long search_lines(FILE *file)
{
    static struct text line;
    bool wants_one = given['q'] || given['l'] || given['L'];
    bool is_binary = false;
    long long count = 0;
    long long trailing = 0;
    last_printed = 0;
    for (line_number = 1; (count < max_count || trailing > 0) && read_line(file, &line, NULL);
         line_number++) {
        is_binary |= !given['a'] && strlen(line.bytes) < line.length;
        if (count == max_count || find(&line, 0, NULL) == given['v']) {
            if (trailing-- > 0)
                show(&line, line_number, '-');
            else if (before > 0)
                remember(&line);
            continue;
        }
        count++;
        if (wants_one)
            break;
        if (given['c'])
            continue;
        if (is_binary) {
            flush_output();
            dprintf(STDERR_FILENO, "grep: %s: binary file matches\n", label);
            break;
        }
        show_with_history(&line);
        trailing = after;
    }
    return count;
}

static void fail_on(const char *name)
{
    if (given['s'])
        exit_status = failure_status;
    else
        complain_errno("%s", name);
}

static void search_file(const char *name)
{
    FILE *file = open_input(name);
    if (!file) {
        fail_on(name);
        return;
    }
    label = file == stdin ? "(standard input)" : name;
    long long count = search_lines(file);
    if (ferror(file))
        fail_on(label);
    close_input(file);
    found_any |= count > 0;
    if (given['q']) {
        if (found_any)
            exit(EXIT_SUCCESS);
    } else if (given['l'] || given['L']) {
        if (given['l'] == (count > 0))
            print("%s\n", label);
    } else if (given['c']) {
        print("%s%s%lld\n", show_names == ALWAYS ? label : "", show_names == ALWAYS ? ":" : "",
              count);
    }
}

// Links and devices met on the way down are left alone.
static void search_tree(const char *path)
{
    struct stat status;
    const char *name = operand_count == 0 ? path + strlen("./") : path;
    if (lstat(path, &status) < 0 || (S_ISDIR(status.st_mode) && !for_each_child(path, search_tree)))
        fail_on(name);
    else if (S_ISREG(status.st_mode))
        search_file(strcmp(name, "-") == 0 ? path : name);
}

static void search(const char *name)
{
    if (!given['r'] || !is_directory(name)) {
        search_file(name);
        return;
    }
    show_names = show_names == NEVER ? NEVER : ALWAYS;
    if (!for_each_child(name, search_tree))
        fail_on(name);
}

static void add_pattern_file(struct text *list, const char *name)
{
    static struct text line;
    FILE *file = open_input(name);
    while (file && read_line(file, &line, NULL)) {
        text_add_string(list, line.bytes);
        text_add_byte(list, '\n');
    }
    if (!file || ferror(file))
        die_errno("%s", name);
    close_input(file);
}

// Each line of the list is a pattern.
static void compile(struct text list)
{
    int flags = given['E'] * REGEX_EXTENDED | given['F'] * REGEX_LITERAL |
                given['i'] * REGEX_IGNORE_CASE | given['w'] * REGEX_WHOLE_WORD |
                given['x'] * REGEX_WHOLE_LINE;
    for (size_t start = 0; start < list.length;) {
        char *pattern = list.bytes + start;
        start += strcspn(pattern, "\n") + 1;
        list.bytes[start - 1] = '\0';
        const char *problem = regex_compile(APPEND(patterns, pattern_count), pattern, flags);
        if (problem)
            die("%s", problem);
    }
}

static void read_options(struct text *list)
{
    const char *names =
        "after-context=A before-context=B context=C extended-regexp=E fixed-strings=F "
        "basic-regexp=G with-filename=H files-without-match=L text=a count=c regexp=e file=f "
        "no-filename=h ignore-case=i files-with-matches=l max-count=m line-number=n "
        "only-matching=o quiet=q silent=q recursive=r no-messages=s invert-match=v word-regexp=w "
        "line-regexp=x";
    for (int option; (option = next_option("A:B:C:EFGHLace:f:hilm:noqrsvwx", names));) {
        given[option] = true;
        if (option == 'A' || (option == 'C' && !given['A']))
            after = number_or_die(option_value, "invalid context length argument");
        if (option == 'B' || (option == 'C' && !given['B']))
            before = number_or_die(option_value, "invalid context length argument");
        if (option == 'm' && !parse_number(option_value, &max_count))
            die("invalid max count");
        if (option == 'h' || option == 'H')
            show_names = option == 'h' ? NEVER : ALWAYS;
        if (option == 'f')
            add_pattern_file(list, option_value);
        if (option == 'e') {
            text_add_string(list, option_value);
            text_add_byte(list, '\n');
        }
    }
    max_count = max_count < 0 ? LLONG_MAX : max_count;
    if (given['E'] + given['F'] + given['G'] > 1)
        die("conflicting matchers specified");
}

void grep_main(void)
{
    struct text list = {0};
    read_options(&list);
    if (!given['e'] && !given['f']) {
        require_operands(1, ANY_NUMBER, "pattern");
        text_add_string(&list, take_operand());
        text_add_byte(&list, '\n');
    }
    compile(list);
    if (show_names == IF_SEVERAL && operand_count > 1)
        show_names = ALWAYS;
    if (operand_count == 0)
        search(given['r'] ? "." : "-");
    for (char **name = operands; *name; name++)
        search(*name);
    if (!found_any && exit_status == EXIT_SUCCESS)
        exit_status = NO_MATCH;
}
