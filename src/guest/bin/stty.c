// stty: shows and changes the settings of the terminal on standard input.

#include "utils.h"

#include <sys/ioctl.h>
#include <termios.h>

#define CONTROL(letter) ((letter) ^ '@')

static struct termios modes;
static struct winsize window;

static const struct flag {
    const char *name;
    tcflag_t *word;
    tcflag_t bit;
    bool is_sane;
    bool is_cooked; // set by "cooked" and cleared by "raw"
} flags[] = {
    {"inlcr", &modes.c_iflag, INLCR, false, false},
    {"igncr", &modes.c_iflag, IGNCR, false, false},
    {"icrnl", &modes.c_iflag, ICRNL, true, true},
    {"opost", &modes.c_oflag, OPOST, true, true},
    {"onlcr", &modes.c_oflag, ONLCR, true, false},
    {"isig", &modes.c_lflag, ISIG, true, true},
    {"icanon", &modes.c_lflag, ICANON, true, true},
    {"iexten", &modes.c_lflag, IEXTEN, true, false},
    {"echo", &modes.c_lflag, ECHO, true, false},
    {"echoe", &modes.c_lflag, ECHOE, true, false},
    {"echok", &modes.c_lflag, ECHOK, true, false},
    {"echonl", &modes.c_lflag, ECHONL, false, false},
    {"noflsh", &modes.c_lflag, NOFLSH, false, false},
    {"tostop", &modes.c_lflag, TOSTOP, false, false},
    {"echoctl", &modes.c_lflag, ECHOCTL, true, false},
    {"echoke", &modes.c_lflag, ECHOKE, true, false},
};

static const struct key {
    const char *name;
    int index;
    cc_t sane;
} keys[] = {
    {"intr", VINTR, CONTROL('C')},
    {"quit", VQUIT, CONTROL('\\')},
    {"erase", VERASE, CONTROL('?')},
    {"kill", VKILL, CONTROL('U')},
    {"eof", VEOF, CONTROL('D')},
    {"susp", VSUSP, CONTROL('Z')},
    {"werase", VWERASE, CONTROL('W')},
    {"min", VMIN, 1},
    {"time", VTIME, 0},
};

static bool is_count(const struct key *key)
{
    return key->index == VMIN || key->index == VTIME;
}

static void show_key(const struct key *key, const char *gap)
{
    cc_t value = modes.c_cc[key->index];
    print("%s%s = ", gap, key->name);
    if (is_count(key))
        print("%d;", value);
    else if (value == _POSIX_VDISABLE)
        print("<undef>;");
    else if (value < ' ' || value == CONTROL('?'))
        print("^%c;", CONTROL(value));
    else
        print("%c;", value);
}

// Shows everything, or only what is not sane.
static void show(bool everything)
{
    print("speed 38400 baud; ");
    if (everything)
        print("rows %d; columns %d; ", window.ws_row, window.ws_col);
    print("line = %d;", modes.c_line);
    const char *gap = "\n";
    for (const struct key *key = keys; key < keys + COUNT_OF(keys); key++) {
        if (everything || modes.c_cc[key->index] != key->sane) {
            show_key(key, key->index == VWERASE ? "\n" : gap);
            gap = " ";
        }
    }
    const tcflag_t *word = NULL;
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        bool is_set = *flag->word & flag->bit;
        if (everything || is_set != flag->is_sane) {
            print("%c%s%s", flag->word == word ? ' ' : '\n', is_set ? "" : "-", flag->name);
            word = flag->word;
        }
    }
    put_byte('\n');
}

static tcflag_t *const words[] = {&modes.c_iflag, &modes.c_oflag, &modes.c_cflag, &modes.c_lflag};

static void show_saved_form(void)
{
    for (size_t i = 0; i < COUNT_OF(words); i++)
        print("%x:", *words[i]);
    for (size_t i = 0; i < NCCS; i++)
        print("%x%c", modes.c_cc[i], i == NCCS - 1 ? '\n' : ':');
}

static bool restore_saved_form(const char *text)
{
    const size_t count = COUNT_OF(words) + NCCS;
    for (size_t i = 0; i < count; i++) {
        char *end;
        unsigned long value = strtoul(text, &end, 16);
        if (end == text || *end != (i == count - 1 ? '\0' : ':'))
            return false;
        if (i < COUNT_OF(words))
            *words[i] = value;
        else
            modes.c_cc[i - COUNT_OF(words)] = value;
        text = end + 1;
    }
    return true;
}

static const char *value_for(const char *setting)
{
    if (operand_count == 0)
        die_usage("missing argument to %s", quote(setting));
    return take_operand();
}

static int parse_count(const char *text, int most)
{
    long long value;
    if (!parse_number(text, &value) || value < 0 || value > most)
        die("invalid integer argument: %s", quote(text));
    return value;
}

static cc_t parse_key(const struct key *key, const char *text)
{
    if (is_count(key))
        return parse_count(text, UINT8_MAX);
    if (strcmp(text, "undef") == 0 || strcmp(text, "^-") == 0)
        return _POSIX_VDISABLE;
    if (text[0] == '^' && text[1])
        return text[1] == '?' ? CONTROL('?') : text[1] & 0x1f;
    return strlen(text) <= 1 ? *text : parse_count(text, UINT8_MAX);
}

// Handles the name of a flag or a key, and the names that stand for several.
static bool apply_mode(const char *setting)
{
    bool negated = *setting == '-';
    bool sane = strcmp(setting, "sane") == 0;
    bool raw = strcmp(setting, "raw") == 0 || strcmp(setting, "-cooked") == 0;
    bool cooked = strcmp(setting, "cooked") == 0 || strcmp(setting, "-raw") == 0;
    bool known = sane || raw || cooked;
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        bool named = strcmp(setting + negated, flag->name) == 0;
        bool wanted = named ? !negated : sane ? flag->is_sane : cooked;
        if (named || sane || ((raw || cooked) && flag->is_cooked))
            *flag->word = wanted ? *flag->word | flag->bit : *flag->word & ~flag->bit;
        known |= named;
    }
    for (const struct key *key = keys; key < keys + COUNT_OF(keys); key++) {
        bool named = strcmp(setting, key->name) == 0;
        if (named || sane || (raw && is_count(key)))
            modes.c_cc[key->index] = named ? parse_key(key, value_for(setting)) : key->sane;
        known |= named;
    }
    return known;
}

static void apply(const char *setting)
{
    if (strcmp(setting, "-a") == 0 || strcmp(setting, "--all") == 0)
        show(true);
    else if (strcmp(setting, "-g") == 0 || strcmp(setting, "--save") == 0)
        show_saved_form();
    else if (strcmp(setting, "size") == 0)
        print("%d %d\n", window.ws_row, window.ws_col);
    else if (strcmp(setting, "rows") == 0)
        window.ws_row = parse_count(value_for(setting), UINT16_MAX);
    else if (strcmp(setting, "cols") == 0 || strcmp(setting, "columns") == 0)
        window.ws_col = parse_count(value_for(setting), UINT16_MAX);
    else if (!apply_mode(setting) && !restore_saved_form(setting))
        die_usage("invalid argument %s", quote(setting));
}

void stty_main(void)
{
    if (operand_count > 0 && strcmp(*operands, "--help") == 0)
        next_option("", "");
    if (tcgetattr(STDIN_FILENO, &modes) < 0 || ioctl(STDIN_FILENO, TIOCGWINSZ, &window) < 0)
        die_errno("'standard input'");
    struct termios old_modes = modes;
    struct winsize old_window = window;
    if (operand_count == 0)
        show(false);
    while (operand_count > 0)
        apply(take_operand());
    if (memcmp(&modes, &old_modes, sizeof modes) && tcsetattr(STDIN_FILENO, TCSADRAIN, &modes) < 0)
        die_errno("'standard input'");
    if (memcmp(&window, &old_window, sizeof window) && ioctl(STDIN_FILENO, TIOCSWINSZ, &window) < 0)
        die_errno("'standard input'");
}
