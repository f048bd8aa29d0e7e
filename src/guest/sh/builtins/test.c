// test and [. Up to four arguments are told apart by their number, as POSIX lays down, so that
// operands may look like operators. Longer expressions are parsed, with -a binding tighter than -o.
#include "builtins.h"

#include <sys/stat.h>
#include <unistd.h>

enum { LESS = 1, SAME = 2, MORE = 4, STICKY_BIT = 01000 };

static const struct comparison {
    const char *name;
    enum { STRINGS, INTEGERS, TIMES, IDENTITIES } compares;
    int accepts;
} comparisons[] = {
    {"=", STRINGS, SAME},           {"!=", STRINGS, LESS | MORE},   {"-eq", INTEGERS, SAME},
    {"-ne", INTEGERS, LESS | MORE}, {"-lt", INTEGERS, LESS},        {"-le", INTEGERS, LESS | SAME},
    {"-gt", INTEGERS, MORE},        {"-ge", INTEGERS, MORE | SAME}, {"<", STRINGS, LESS},
    {">", STRINGS, MORE},           {"-nt", TIMES, MORE},           {"-ot", TIMES, LESS},
    {"-ef", IDENTITIES, SAME},
};

struct words {
    char **next;
    char **end;
};

static bool read_or(struct words *words);

static int64_t integer(const char *word)
{
    int64_t value;
    if (!parse_integer(word, 10, &value))
        fail("%s: bad number", word);
    return value;
}

static int order(int64_t left, int64_t right)
{
    return left < right ? LESS : left == right ? SAME : MORE;
}

static const struct comparison *find_comparison(const char *name)
{
    for (size_t i = 0; i < COUNT(comparisons); i++) {
        if (equal(name, comparisons[i].name))
            return &comparisons[i];
    }
    return NULL;
}

static int order_files(const char *left, const char *right, bool by_time)
{
    struct stat a;
    struct stat b;
    bool has_a = stat(left, &a) == 0;
    bool has_b = stat(right, &b) == 0;
    if (!by_time)
        return has_a && has_b && a.st_dev == b.st_dev && a.st_ino == b.st_ino ? SAME : LESS;
    return has_a && has_b ? order(a.st_mtime, b.st_mtime) : order(has_a, has_b);
}

static bool compare(const char *left, const struct comparison *comparison, const char *right)
{
    if (comparison->compares == STRINGS)
        return comparison->accepts & order(strcmp(left, right), 0);
    if (comparison->compares != INTEGERS)
        return comparison->accepts & order_files(left, right, comparison->compares == TIMES);
    int64_t first = integer(left);
    return comparison->accepts & order(first, integer(right));
}

static bool test_file(char letter, const char *path)
{
    struct stat status;
    if ((is_one_of(letter, "hL") ? lstat(path, &status) : stat(path, &status)) < 0)
        return false;
    switch (letter) {
    case 'b':
        return S_ISBLK(status.st_mode);
    case 'c':
        return S_ISCHR(status.st_mode);
    case 'd':
        return S_ISDIR(status.st_mode);
    case 'f':
        return S_ISREG(status.st_mode);
    case 'h':
    case 'L':
        return S_ISLNK(status.st_mode);
    case 'p':
        return S_ISFIFO(status.st_mode);
    case 'S':
        return S_ISSOCK(status.st_mode);
    case 'g':
        return status.st_mode & S_ISGID;
    case 'u':
        return status.st_mode & S_ISUID;
    case 'k':
        return status.st_mode & STICKY_BIT;
    case 'O':
        return status.st_uid == geteuid();
    case 'G':
        return status.st_gid == getegid();
    case 's':
        return status.st_size > 0;
    case 'e':
        return true;
    default:
        return access(path, letter == 'r' ? R_OK : letter == 'w' ? W_OK : X_OK) == 0;
    }
}

static bool is_unary(const char *word)
{
    return word[0] == '-' && is_one_of(word[1], "nztbcdefGghkLOprSsuwx") && !word[2];
}

static bool test_unary(char letter, const char *operand)
{
    if (letter == 'n' || letter == 'z')
        return (*operand != '\0') == (letter == 'n');
    if (letter != 't')
        return test_file(letter, operand);
    int64_t fd = integer(operand);
    return fd >= 0 && fd < USER_FDS && isatty((int)fd);
}

static bool accept(struct words *words, const char *word)
{
    if (words->next == words->end || !equal(*words->next, word))
        return false;
    words->next++;
    return true;
}

static bool read_primary(struct words *words)
{
    check_stack();
    char **word = words->next;
    ptrdiff_t left = words->end - word;
    if (left == 0)
        fail("missing operand after %s", word[-1]);
    const struct comparison *comparison = left >= 3 ? find_comparison(word[1]) : NULL;
    if (comparison) {
        words->next += 3;
        return compare(word[0], comparison, word[2]);
    }
    if (left >= 2 && accept(words, "!"))
        return !read_primary(words);
    if (left >= 2 && accept(words, "(")) {
        bool result = read_or(words);
        if (!accept(words, ")"))
            fail("missing )");
        return result;
    }
    if (left >= 2 && is_unary(word[0])) {
        words->next += 2;
        return test_unary(word[0][1], word[1]);
    }
    return **words->next++ != '\0';
}

static bool read_and(struct words *words)
{
    bool result = read_primary(words);
    while (accept(words, "-a"))
        result &= read_primary(words);
    return result;
}

static bool read_or(struct words *words)
{
    bool result = read_and(words);
    while (accept(words, "-o"))
        result |= read_and(words);
    return result;
}

static bool test(char **word, size_t count)
{
    if (count == 0)
        return false;
    if (count == 3 && (equal(word[1], "-a") || equal(word[1], "-o")))
        return word[1][1] == 'a' ? *word[0] && *word[2] : *word[0] || *word[2];
    if (count >= 2 && count <= 4 && !(count == 3 && find_comparison(word[1]))) {
        if (equal(word[0], "!"))
            return !test(word + 1, count - 1);
        if (equal(word[0], "(") && equal(word[count - 1], ")"))
            return test(word + 1, count - 2);
    }
    struct words words = {word, word + count};
    bool result = read_or(&words);
    if (words.next != words.end)
        fail("unexpected %s", *words.next);
    return result;
}

int builtin_test(char **arguments)
{
    size_t count = 0;
    while (arguments[count + 1])
        count++;
    if (equal(arguments[0], "[") && !equal(arguments[count--], "]"))
        fail("missing ]");
    return !test(arguments + 1, count);
}
