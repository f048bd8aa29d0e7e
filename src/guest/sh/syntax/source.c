// Where the parser's characters come from: a string, a file or the line editor, with the text of
// aliases laid on top. A line is read only when a character of it is needed.
#include "editor.h"
#include "shell.h"

#include <errno.h>
#include <unistd.h>

enum { READ_SIZE = 1024 };

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

struct source string_source(const char *string, int line)
{
    struct source source = file_source(-1);
    source.next = string;
    source.line = line;
    return source;
}

struct source file_source(int fd)
{
    return (struct source){
        .next = "",
        .fd = fd,
        .line = 1,
        .current.on_heap = true,
        .ahead.on_heap = true,
        .consumed.on_heap = true,
    };
}

void source_close(void *closing)
{
    struct source *source = closing;
    free(source->current.data);
    free(source->ahead.data);
    free(source->consumed.data);
    if (source->fd > STDIN_FILENO)
        close(source->fd);
}

// After an error, what is left of the line would make no sense as a command.
void source_drop_line(struct source *source)
{
    source->next = "";
    source->alias = NULL;
    source->after_blank_alias = false;
}

// Standard input is shared with the commands, which must find it just after the current line.
// So it is read a byte at a time.
static bool read_ahead(struct source *source)
{
    size_t size = source->fd == STDIN_FILENO ? 1 : READ_SIZE;
    source->ahead.length = 0;
    source->ahead_start = 0;
    text_reserve(&source->ahead, size);
    ssize_t count;
    do {
        check_interrupt();
        count = read(source->fd, source->ahead.data, size);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        source->ended = true;
        fail("cannot read commands: %s", strerror(errno));
    }
    source->ahead.length = (size_t)count;
    return count > 0;
}

static void read_plain_line(struct source *source)
{
    while (source->ahead_start < source->ahead.length || read_ahead(source)) {
        char c = source->ahead.data[source->ahead_start++];
        if (c)
            text_put(&source->current, c);
        if (c == '\n')
            return;
    }
}

// A script saved on Windows has a byte-order mark or CRLF line ends, and means the same.
// In any other script, a carriage return is data.
static const char *without_windows_marks(struct source *source)
{
    struct text *line = &source->current;
    bool crlf = line->length >= 2 && memcmp(line->data + line->length - 2, "\r\n", 2) == 0;
    if (source->line == 1)
        source->crlf = crlf;
    if (crlf && source->crlf) {
        line->length -= 2;
        text_put(line, '\n');
    }
    const char *start = text_string(line);
    size_t mark = strlen(BYTE_ORDER_MARK);
    if (source->line == 1 && strncmp(start, BYTE_ORDER_MARK, mark) == 0)
        return start + mark;
    return start;
}

static bool read_line(struct source *source)
{
    if (source->fd < 0 || source->ended)
        return false;
    source->next = "";
    source->current.length = 0;
    const char *prompt = source->prompts ? expand_prompt(source->continuing ? "PS2" : "PS1") : NULL;
    if (!prompt || !edit_line(prompt, &source->current, source->continuing)) {
        if (prompt)
            print_error("%s", prompt);
        read_plain_line(source);
    }
    source->continuing = true;
    source->ended = source->current.length == 0;
    source->next = without_windows_marks(source);
    if (options[OPTION_VERBOSE])
        print_error("%s", source->next);
    return !source->ended;
}

// The next character, as it stands.
int source_peek_raw(struct source *source)
{
    while (!*source->next) {
        const struct alias_use *alias = source->alias;
        if (alias) {
            source->after_blank_alias |= alias->ends_with_blank;
            source->next = alias->resume;
            source->alias = alias->below;
        } else if (!read_line(source)) {
            return END_OF_INPUT;
        }
    }
    return (unsigned char)*source->next;
}

// The next character, after any backslash-newline pairs.
int source_peek(struct source *source)
{
    int c;
    while ((c = source_peek_raw(source)) == '\\' && source->next[1] == '\n') {
        source->next += 2;
        source->line++;
    }
    return c;
}

int source_take(struct source *source)
{
    int c = source_peek_raw(source);
    if (c == END_OF_INPUT)
        return c;
    source->next++;
    if (c == '\n' && !source->alias)
        source->line++;
    text_put(&source->consumed, c);
    return c;
}

bool source_accept(struct source *source, int c)
{
    if (source_peek(source) != c)
        return false;
    source_take(source);
    return true;
}
