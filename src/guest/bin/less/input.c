// The text. It is read only as far as it is looked at, so an endless pipe can be paged.

#include "less.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

struct line {
    struct text text;
    size_t end; // its offset in the file
};

static int input;
static struct line *lines;
static size_t count;
static struct text partial; // a line whose end has not come yet
static size_t offset;
static bool has_ended;
static int error;

void input_open(int fd)
{
    while (count > 0)
        free(lines[--count].text.bytes);
    input = fd;
    partial.length = offset = 0;
    has_ended = false;
    error = 0;
}

// A file saved on Windows looks the same as any other.
static void end_line(bool has_newline)
{
    size_t mark = strlen(BYTE_ORDER_MARK);
    size_t start = count == 0 && strncmp(partial.bytes, BYTE_ORDER_MARK, mark) == 0 ? mark : 0;
    size_t length = partial.length - start;
    length -= has_newline && length > 0 && partial.bytes[partial.length - 1] == '\r';
    offset += partial.length + has_newline;
    struct text text = {copy_string(partial.bytes + start, length), length, length + 1};
    *APPEND(lines, count) = (struct line){text, offset};
    partial.length = 0;
}

static void read_more(void)
{
    flush_output(); // a pipe may keep us waiting
    ssize_t length = read(input, chunk, sizeof chunk);
    if (length < 0 && errno == EINTR)
        return;
    error = length < 0 ? errno : 0;
    has_ended = length <= 0;
    if (has_ended && partial.length > 0)
        end_line(false);
    for (ssize_t start = 0; start < length;) {
        const char *newline = memchr(chunk + start, '\n', length - start);
        ssize_t end = newline ? newline - chunk : length;
        text_add(&partial, chunk + start, end - start);
        if (newline)
            end_line(true);
        start = end + 1;
    }
}

const struct text *input_line(size_t number)
{
    while (number >= count && !has_ended && !interrupted)
        read_more();
    return number < count ? &lines[number].text : NULL;
}

size_t input_count(void)
{
    return count;
}

int input_percent(size_t shown)
{
    struct stat status;
    if (fstat(input, &status) < 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return -1;
    return shown > 0 ? 100LL * lines[shown - 1].end / status.st_size : 0;
}

int input_error(void)
{
    return error;
}

size_t colour_length(const char *bytes)
{
    if (!settings.shows_colours || bytes[0] != '\033' || bytes[1] != '[')
        return 0;
    size_t length = 2 + strspn(bytes + 2, "0123456789;:");
    return bytes[length] == 'm' ? length + 1 : 0;
}
