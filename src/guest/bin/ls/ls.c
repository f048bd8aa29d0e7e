// Chooses the files that ls lists, and their order.

#include "ls.h"

#include <sys/ioctl.h>

#define DEFAULT_WIDTH 80

struct layout layout;

static enum { VISIBLE, ALMOST_ALL, ALL } shown;
static enum { BY_NAME, BY_TIME, BY_SIZE } order;
static bool reverse;
static bool recursive;
static bool directories_as_files;
static bool has_printed;

static int compare(const void *left, const void *right)
{
    const struct entry *one = reverse ? right : left;
    const struct entry *other = reverse ? left : right;
    long long difference = 0;
    if (order == BY_SIZE)
        difference = other->status.st_size - one->status.st_size;
    if (order == BY_TIME)
        difference = other->status.st_mtim.tv_sec - one->status.st_mtim.tv_sec;
    if (order == BY_TIME && difference == 0)
        difference = other->status.st_mtim.tv_nsec - one->status.st_mtim.tv_nsec;
    return difference ? (difference > 0) - (difference < 0) : strcmp(one->name, other->name);
}

static bool examine(struct entry *entry, const char *path)
{
    if (lstat(path, &entry->status) < 0)
        return complain_errno("cannot access %s", quote(path));
    if (layout.style == LONG && S_ISLNK(entry->status.st_mode)) {
        struct stat behind;
        entry->target = read_link(path);
        entry->target_mode = stat(path, &behind) == 0 ? behind.st_mode : 0;
    }
    return true;
}

// Examining a file costs far more than reading its name, so a plain listing does without.
static bool needs_status(void)
{
    return layout.style == LONG || layout.marks != NO_MARKS || layout.color || layout.inodes ||
           order != BY_NAME || recursive;
}

static size_t gather(const char *folder, char **names, struct entry **entries)
{
    size_t count = 0;
    for (; *names; names++) {
        if (shown == VISIBLE && **names == '.')
            continue;
        struct entry entry = {.name = *names};
        char *path = needs_status() ? join_path(folder, *names) : NULL;
        if (!path || examine(&entry, path))
            *APPEND(*entries, count) = entry;
        free(path);
    }
    if (count > 0 && (order != BY_NAME || reverse))
        qsort(*entries, count, sizeof **entries, compare);
    return count;
}

static void list(const char *folder, bool with_heading)
{
    char **names = list_directory(folder, shown == ALL);
    if (!names) {
        complain_errno("cannot open directory %s", quote(folder));
        return;
    }
    if (with_heading)
        print("%s%s:\n", has_printed ? "\n" : "", layout.quoted ? quote_if_needed(folder) : folder);
    has_printed = true;
    struct entry *entries = NULL;
    size_t count = gather(folder, names, &entries);
    if (layout.style == LONG)
        put_total(entries, count);
    put_entries(entries, count, count);
    for (size_t i = 0; i < count; i++) {
        if (recursive && S_ISDIR(entries[i].status.st_mode) && !is_dots(entries[i].name)) {
            char *path = join_path(folder, entries[i].name);
            list(path, true);
            free(path);
        }
        free(entries[i].target);
    }
    free(entries);
    free_names(names);
}

static bool is_listed_inside(const struct entry *entry)
{
    bool follows_links = layout.style != LONG && layout.marks != MARK_ALL;
    return !directories_as_files &&
           (S_ISDIR(entry->status.st_mode) || (follows_links && is_directory(entry->name)));
}

static int compare_operands(const void *one, const void *other)
{
    int difference = is_listed_inside(one) - is_listed_inside(other);
    return difference ? difference : compare(one, other);
}

static void list_operands(void)
{
    struct entry *entries = resize(NULL, operand_count, sizeof *entries);
    size_t count = 0;
    size_t files = 0;
    for (char **name = operands; *name; name++) {
        entries[count] = (struct entry){.name = *name};
        if (examine(&entries[count], *name))
            files += !is_listed_inside(&entries[count++]);
    }
    qsort(entries, count, sizeof *entries, compare_operands);
    put_entries(entries, files, count);
    has_printed = files > 0;
    for (size_t i = files; i < count; i++)
        list(entries[i].name, operand_count > 1 || recursive);
    free(entries);
}

static bool wants_color(const char *when, bool on_terminal)
{
    if (!when || strcmp(when, "always") == 0)
        return true;
    if (strcmp(when, "auto") != 0 && strcmp(when, "never") != 0) {
        failure_status = EXIT_FAILURE;
        die_usage("invalid argument %s for '--color'", quote(when));
    }
    return *when == 'a' && on_terminal;
}

static size_t terminal_width(void)
{
    struct winsize window;
    long long columns;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0)
        return window.ws_col;
    const char *setting = getenv("COLUMNS");
    bool is_set =
        setting && parse_number(setting, &columns) && columns > 0 && columns <= UINT16_MAX;
    return is_set ? columns : DEFAULT_WIDTH;
}

void ls_main(void)
{
    const char *names = "all=a almost-all=A color=K? directory=d classify=F human-readable=h "
                        "inode=i reverse=r recursive=R";
    bool on_terminal = isatty(STDOUT_FILENO);
    layout.style = on_terminal ? COLUMNS : ONE_PER_LINE;
    layout.quoted = on_terminal;
    layout.width = terminal_width();
    for (int option; (option = next_option("1aACdFhilprRSt", names));) {
        directories_as_files |= option == 'd';
        layout.human_sizes |= option == 'h';
        layout.inodes |= option == 'i';
        reverse |= option == 'r';
        recursive |= option == 'R';
        if (option == '1' && layout.style != LONG)
            layout.style = ONE_PER_LINE;
        if (option == 'C' || option == 'l')
            layout.style = option == 'l' ? LONG : COLUMNS;
        if (option == 'a' || option == 'A')
            shown = option == 'a' ? ALL : ALMOST_ALL;
        if (option == 'F' || option == 'p')
            layout.marks = option == 'F' ? MARK_ALL : MARK_DIRECTORIES;
        if (option == 'S' || option == 't')
            order = option == 'S' ? BY_SIZE : BY_TIME;
        if (option == 'K')
            layout.color = wants_color(option_value, on_terminal);
    }
    if (operand_count == 0) {
        static char *here[] = {".", NULL};
        operands = here;
        operand_count = 1;
    }
    list_operands();
}
