// Hands a command to a text editor, for fc and for v in vi mode.
#include "editor.h"
#include "shell.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

// POSIX names ed and vi, which this system lacks.
#define DEFAULT_EDITOR "edit"

const char *editor_named_by(const char *variable)
{
    const char *editor = get_variable_or(variable, "");
    return *editor ? editor : DEFAULT_EDITOR;
}

static void remove_file(void *path)
{
    unlink(path);
}

// Returns the editor's status. If that is 0, the text is now what the editor left.
int edit_in_file(const char *editor, struct text *text)
{
    char path[] = "/tmp/sh-XXXXXX";
    int fd = mkstemp(path);
    if (fd < 0)
        fail("cannot make a file in /tmp: %s", strerror(errno));
    struct cleanup cleanup;
    defer(&cleanup, remove_file, path);
    bool written = write_all(fd, text->data, text->length);
    int error = errno;
    close(fd);
    if (!written)
        fail("%s: %s", path, strerror(error));

    struct text command = {0};
    text_format(&command, "%s %s", editor, path);
    int status = run_string(text_string(&command), TESTED);
    if (status == 0) {
        // An editor may have put a new file in the old one's place.
        fd = open(path, O_RDONLY);
        if (fd < 0)
            fail("%s: %s", path, strerror(errno));
        text->length = 0;
        read_to_end(fd, text);
        close(fd);
    }
    undo(&cleanup);
    return status;
}
