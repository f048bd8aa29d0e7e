// Prints the entries of ls: names with their colours and marks, in columns or in long lines.

#include "ls.h"

#include <sys/sysmacros.h>
#include <time.h>

#define ANY_EXECUTE (S_IXUSR | S_IXGRP | S_IXOTH)
#define HALF_A_YEAR (31556952 / 2) // seconds
#define COLUMN_GAP 2
#define NARROWEST_COLUMN 3
#define TAB_SIZE 8
#define KIBIBYTE 1024
#define SIZE_TEXT 32

// The widest of each field among the entries being printed.
static struct widths {
    int inode;
    int links;
    int size;
    int major;
    int minor;
    bool has_quotes; // then the names without quotes are indented, to line up
} widths;

// The colours that GNU's ls has when LS_COLORS is not set.
static const char *color_for(mode_t mode)
{
    if (S_ISDIR(mode) && (mode & S_IWOTH))
        return mode & S_ISVTX ? "30;42" : "34;42";
    if (S_ISDIR(mode))
        return mode & S_ISVTX ? "37;44" : "01;34";
    if (S_ISREG(mode) && (mode & (S_ISUID | S_ISGID)))
        return mode & S_ISUID ? "37;41" : "30;43";
    if (S_ISREG(mode))
        return mode & ANY_EXECUTE ? "01;32" : NULL;
    return S_ISLNK(mode) ? "01;36" : S_ISFIFO(mode) ? "33" : S_ISSOCK(mode) ? "01;35" : "01;33";
}

static const char *mark_for(mode_t mode)
{
    if (layout.marks != MARK_ALL)
        return layout.marks == MARK_DIRECTORIES && S_ISDIR(mode) ? "/" : "";
    if (S_ISREG(mode))
        return mode & ANY_EXECUTE ? "*" : "";
    return S_ISDIR(mode)    ? "/"
           : S_ISLNK(mode)  ? "@"
           : S_ISFIFO(mode) ? "|"
           : S_ISSOCK(mode) ? "="
                            : "";
}

static const char *spelling(const char *name)
{
    return layout.quoted ? quote_if_needed(name) : name;
}

static bool is_indented(const char *name)
{
    return widths.has_quotes && layout.style != ONE_PER_LINE && spelling(name) == name;
}

static void put_colored(const char *name, mode_t mode)
{
    static bool has_colored;
    const char *color = layout.color && mode ? color_for(mode) : NULL;
    if (color)
        print("%s\033[%sm%s\033[0m", has_colored ? "" : "\033[0m", color, spelling(name));
    else
        put_string(spelling(name));
    has_colored |= color != NULL;
}

static void put_name(const struct entry *entry)
{
    put(" ", is_indented(entry->name));
    put_colored(entry->name, entry->status.st_mode);
    if (!entry->target) {
        put_string(mark_for(entry->status.st_mode));
        return;
    }
    // GNU's ls looks behind a link only for -F, so only then is the target coloured or marked.
    mode_t behind = layout.marks == MARK_ALL ? entry->target_mode : 0;
    put_string(" -> ");
    put_colored(entry->target, behind);
    put_string(mark_for(behind));
}

static void put_inode(const struct entry *entry)
{
    if (layout.inodes)
        print("%*lu ", widths.inode, (unsigned long)entry->status.st_ino);
}

// With -h: at most three digits and a unit, rounded up.
static const char *spell_size(unsigned long long size)
{
    static char text[SIZE_TEXT];
    const char *unit = "KMGT";
    unsigned long long scale = KIBIBYTE;
    if (!layout.human_sizes || size < KIBIBYTE) {
        snprintf(text, sizeof text, "%llu", size);
        return text;
    }
    for (; (size + scale - 1) / scale >= KIBIBYTE; scale *= KIBIBYTE)
        unit++;
    unsigned tenths = (size * 10 + scale - 1) / scale;
    if (tenths < 100)
        snprintf(text, sizeof text, "%u.%u%c", tenths / 10, tenths % 10, *unit);
    else
        snprintf(text, sizeof text, "%u%c", (tenths + 9) / 10, *unit);
    return text;
}

static bool is_device(mode_t mode)
{
    return S_ISCHR(mode) || S_ISBLK(mode);
}

static void put_mode(mode_t mode)
{
    static const char types[] = "?pc?d?b?-?l?s???"; // by the top four bits
    char letters[] = "rwxrwxrwx";
    for (int i = 0; letters[i]; i++) {
        bool is_set = mode & (S_IRUSR >> i);
        if (i % 3 == 2 && (mode & (S_ISUID >> i / 3)))
            letters[i] = (is_set ? "sst" : "SST")[i / 3];
        else if (!is_set)
            letters[i] = '-';
    }
    print("%c%s", types[(mode & S_IFMT) / S_IFIFO], letters);
}

static void put_details(const struct stat *status)
{
    put_mode(status->st_mode);
    print(" %*lu root root ", widths.links, (unsigned long)status->st_nlink);
    if (is_device(status->st_mode))
        print("%*u, %*u", widths.size - widths.minor - 2, (unsigned)major(status->st_rdev),
              widths.minor, (unsigned)minor(status->st_rdev));
    else
        print("%*s", widths.size, spell_size(status->st_size));
    char date[SIZE_TEXT];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    time_t age = now.tv_sec - status->st_mtime;
    const char *format = age >= 0 && age < HALF_A_YEAR ? "%b %e %H:%M" : "%b %e  %Y";
    strftime(date, sizeof date, format, gmtime(&status->st_mtime));
    print(" %s ", date);
}

static void widen(int *width, int length)
{
    *width = length > *width ? length : *width;
}

static int digits_in(unsigned long number)
{
    return number < 10 ? 1 : 1 + digits_in(number / 10);
}

static void measure(const struct entry *entry)
{
    const struct stat *status = &entry->status;
    widths.has_quotes |= spelling(entry->name) != entry->name;
    widen(&widths.inode, digits_in(status->st_ino));
    widen(&widths.links, digits_in(status->st_nlink));
    if (is_device(status->st_mode)) {
        widen(&widths.major, digits_in(major(status->st_rdev)));
        widen(&widths.minor, digits_in(minor(status->st_rdev)));
        widen(&widths.size, widths.major + 2 + widths.minor);
    } else if (layout.style == LONG) {
        widen(&widths.size, strlen(spell_size(status->st_size)));
    }
}

// Fills in the widths of a layout with this many columns, and says whether it fits.
static bool fits(const size_t *lengths, size_t count, size_t columns, size_t *column_widths)
{
    size_t rows = (count + columns - 1) / columns;
    size_t total = 0;
    for (size_t column = 0; column < columns && total < layout.width; column++) {
        size_t widest = NARROWEST_COLUMN;
        for (size_t i = column * rows; i < count && i < (column + 1) * rows; i++) {
            size_t needed = lengths[i] + (column == columns - 1 ? 0 : COLUMN_GAP);
            widest = needed > widest ? needed : widest;
        }
        column_widths[column] = widest;
        total += widest;
    }
    return total < layout.width;
}

static void indent(size_t from, size_t to)
{
    while (from < to) {
        bool tab = !layout.color && to / TAB_SIZE > (from + 1) / TAB_SIZE;
        put_byte(tab ? '\t' : ' ');
        from += tab ? TAB_SIZE - from % TAB_SIZE : 1;
    }
}

static void put_columns(const struct entry *entries, size_t count)
{
    size_t *lengths = resize(NULL, count, sizeof *lengths);
    size_t *column_widths = resize(NULL, count, sizeof *column_widths);
    for (size_t i = 0; i < count; i++) {
        lengths[i] = string_width(spelling(entries[i].name)) + is_indented(entries[i].name) +
                     strlen(mark_for(entries[i].status.st_mode)) +
                     (layout.inodes ? widths.inode + 1 : 0);
    }
    size_t most = (layout.width + NARROWEST_COLUMN - 1) / NARROWEST_COLUMN;
    size_t columns = count < most ? count : most;
    while (!fits(lengths, count, columns, column_widths) && columns > 1)
        columns--;
    size_t rows = (count + columns - 1) / columns;
    for (size_t row = 0; row < rows; row++) {
        for (size_t i = row, start = 0; i < count; start += column_widths[i / rows], i += rows) {
            put_inode(&entries[i]);
            put_name(&entries[i]);
            if (i + rows < count)
                indent(start + lengths[i], start + column_widths[i / rows]);
        }
        put_byte('\n');
    }
    free(lengths);
    free(column_widths);
}

void put_entries(const struct entry *entries, size_t count, size_t measured)
{
    widths = (struct widths){0};
    for (size_t i = 0; i < measured; i++)
        measure(&entries[i]);
    if (layout.style == COLUMNS && count > 0) {
        put_columns(entries, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        put_inode(&entries[i]);
        if (layout.style == LONG)
            put_details(&entries[i].status);
        put_name(&entries[i]);
        put_byte('\n');
    }
}

void put_total(const struct entry *entries, size_t count)
{
    const int sector_size = 512;
    unsigned long long bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += (unsigned long long)entries[i].status.st_blocks * sector_size;
    print("total %s\n", spell_size(layout.human_sizes ? bytes : (bytes + KIBIBYTE - 1) / KIBIBYTE));
}
