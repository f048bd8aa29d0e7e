// man: shows a manual page, or lists them all. Pages are plain text, a screen long at most.

#include "utils.h"

#define PAGES "/usr/share/man"
#define NO_SUCH_PAGE 16

static bool show_lines(const char *name, size_t most)
{
    static struct text line;
    char *path = join_path(PAGES, name);
    FILE *file = strchr(name, '/') || is_directory(path) ? NULL : fopen(path, "r");
    free(path);
    if (!file)
        return false;
    for (; most > 0 && read_line(file, &line, NULL); most--)
        put_line(line.bytes, line.length);
    fclose(file);
    return true;
}

bool show_manual(const char *name)
{
    if (show_lines(name, SIZE_MAX))
        return true;
    flush_output();
    dprintf(STDERR_FILENO, "No manual entry for %s\n", name);
    return false;
}

void man_main(void)
{
    next_option("", "");
    if (operand_count == 0) {
        char **names = list_directory(PAGES, false);
        if (!names)
            die_errno("%s", PAGES);
        for (char **name = names; *name; name++)
            show_lines(*name, 1);
    }
    while (operand_count > 0) {
        if (!show_manual(take_operand()))
            exit_status = NO_SUCH_PAGE;
    }
}
