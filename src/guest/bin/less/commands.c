// What each key does in the pager.

#include "less.h"

#define LARGEST_COUNT 100000000
#define KEY_SUMMARY "Space/b page  j/k line  g/G ends  / ? n N search  :n :p file  q quit"

static bool search_goes_forward;

// Stops when the last row reaches the bottom.
static void scroll_forward(size_t rows)
{
    if (settings.is_more && window_is_at_end())
        change_file(1);
    else
        for (; rows > 0 && !window_is_at_end(); rows--)
            window.top++;
}

static void scroll_back(size_t rows)
{
    window.top -= rows < window.top ? rows : window.top;
}

static void go_to_line(size_t line)
{
    window.top = line == SIZE_MAX ? row_count() : row_of_line(line);
    if (!row_exists(window.top))
        scroll_back(window.rows);
}

static void scroll_sideways(bool right)
{
    size_t step = window.columns / 2;
    if (settings.chops_lines && (right || window.left > 0)) {
        window.left =
            right ? window.left + step : window.left - (step < window.left ? step : window.left);
        window_forget();
    }
}

// Returns NULL if the pattern is abandoned.
static const char *read_pattern(int prefix)
{
    static struct text typed;
    text_set(&typed, &(char){prefix}, 1);
    while (typed.length > 0) {
        window_prompt(typed.bytes, false);
        int key = read_key();
        if (key == '\n' || key == '\r')
            return typed.bytes + 1;
        if (key == KEY_END_OF_INPUT)
            break;
        if (key == CONTROL('?') || key == CONTROL('H')) {
            while ((typed.bytes[--typed.length] & 0xc0) == 0x80)
                continue;
        } else if (key == CONTROL('U')) {
            typed.length = 1;
        } else if (key > 0 && key < KEY_UNKNOWN) {
            text_add_byte(&typed, key);
        }
        typed.bytes[typed.length] = '\0';
    }
    return NULL;
}

// A new search takes in all that is on the screen. A repeated one starts next to the top line.
static void search(bool forward, bool is_new, size_t count)
{
    size_t step = forward ? 1 : -1;
    size_t line = line_of_row(window.top) + step;
    if (is_new && forward)
        line = line_of_row(window.top);
    else if (is_new)
        line = window_is_at_end() ? input_count() - 1 : line_of_row(window.top + window.rows - 1);
    for (; search_is_set() && search_lines(&line, forward); line += step) {
        if (--count == 0) {
            window.top = row_of_line(line);
            return;
        }
    }
    if (!search_is_set())
        say("No previous pattern", "");
    else
        say(interrupted ? "Search interrupted" : "Pattern not found", "");
}

static void ask_and_search(int key, size_t count)
{
    const char *pattern = read_pattern(key);
    const char *problem = pattern && *pattern ? search_set(pattern) : NULL;
    if (problem)
        say(problem, "");
    if (problem || !pattern)
        return;
    search_goes_forward = key == '/';
    window_forget();
    search(search_goes_forward, *pattern, count);
}

static void say_position(void)
{
    char lines[sizeof " lines 4294967295-4294967295"];
    size_t last =
        window_is_at_end() ? input_count() : line_of_row(window.top + window.rows - 1) + 1;
    sprintf(lines, " lines %zu-%zu", last ? line_of_row(window.top) + 1 : 0, last);
    say(file_name(), lines);
}

// Some commands have several keys. This gives the letter.
static int plain_key(int key)
{
    // clang-format off
    static const int spellings[][6] = {
        {'f', ' ', CONTROL('F'), CONTROL('V'), KEY_PAGE_DOWN},
        {'b', CONTROL('B'), KEY_PAGE_UP},
        {'j', '\n', '\r', 'e', CONTROL('N'), KEY_DOWN},
        {'k', 'y', CONTROL('P'), KEY_UP},
        {'d', CONTROL('D')},
        {'u', CONTROL('U')},
        {'g', '<', KEY_HOME},
        {'G', '>', KEY_END},
        {'=', CONTROL('G')},
        {'r', CONTROL('L')},
        {'q', 'Q'},
    };
    // clang-format on
    for (size_t command = 0; command < COUNT_OF(spellings); command++) {
        for (size_t i = 0; i < COUNT_OF(*spellings) && spellings[command][i]; i++) {
            if (spellings[command][i] == key)
                return spellings[command][0];
        }
    }
    return key;
}

static size_t distance_of(int key)
{
    if (key == 'f' || key == 'b')
        return window.rows;
    return key == 'd' || key == 'u' ? (window.rows + 1) / 2 : 1;
}

// `count` is 0 if none was typed. Returns false to leave.
static bool handle(int key, size_t count)
{
    size_t times = count ? count : 1;
    switch (key) {
    case 'f':
    case 'd':
    case 'j':
        scroll_forward(count ? count : distance_of(key));
        break;
    case 'b':
    case 'u':
    case 'k':
        scroll_back(count ? count : distance_of(key));
        break;
    case 'g':
    case 'G':
        go_to_line(count || key == 'g' ? times - 1 : SIZE_MAX);
        break;
    case KEY_LEFT:
    case KEY_RIGHT:
        scroll_sideways(key == KEY_RIGHT);
        break;
    case '/':
    case '?':
        ask_and_search(key, times);
        break;
    case 'n':
    case 'N':
        search(search_goes_forward == (key == 'n'), false, times);
        break;
    case ':':
        window_prompt(":", false);
        key = read_key();
        if (key == 'n' || key == 'p')
            change_file(key == 'n' ? (int)times : -(int)times);
        break;
    case '=':
        say_position();
        break;
    case 'h':
        say(KEY_SUMMARY, "");
        break;
    case 'r':
        window_forget();
        break;
    }
    return key != 'q';
}

// A signal ends the wait, and is no reason to leave.
bool obey_key(void)
{
    size_t count = 0;
    errno = 0;
    int key = read_key();
    for (; key >= '0' && key <= '9'; key = read_key())
        count = count < LARGEST_COUNT ? count * 10 + key - '0' : count;
    return key == KEY_END_OF_INPUT ? errno == EINTR : handle(plain_key(key), count);
}
