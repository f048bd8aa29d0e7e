// ulimit: shows and sets the limits on this shell and on what it starts.
#include "builtins.h"

#include <errno.h>
#include <sys/resource.h>

enum { BLOCK = 512, KILOBYTE = 1024 };

static const struct resource {
    char letter;
    int number;
    rlim_t unit;
    const char *name;
} resources[] = {
    {'t', RLIMIT_CPU, 1, "time(seconds)"},
    {'f', RLIMIT_FSIZE, BLOCK, "file(blocks)"},
    {'d', RLIMIT_DATA, KILOBYTE, "data(kbytes)"},
    {'s', RLIMIT_STACK, KILOBYTE, "stack(kbytes)"},
    {'c', RLIMIT_CORE, BLOCK, "coredump(blocks)"},
    {'p', RLIMIT_NPROC, 1, "process"},
    {'n', RLIMIT_NOFILE, 1, "nofiles"},
    {'v', RLIMIT_AS, KILOBYTE, "vmemory(kbytes)"},
};

// The last one named, as in dash. With none it is the size of a file.
static const struct resource *chosen_resource(char **arguments, char **operands)
{
    char letter = 'f';
    for (char **word = arguments + 1; word < operands; word++) {
        for (const char *next = *word; *next; next++)
            letter = is_one_of(*next, "-HS") ? letter : *next;
    }
    const struct resource *resource = resources;
    while (resource->letter != letter)
        resource++;
    return resource;
}

static void show_limit(const struct resource *resource, bool hard)
{
    struct rlimit limit;
    getrlimit(resource->number, &limit);
    rlim_t value = hard ? limit.rlim_max : limit.rlim_cur;
    print("%s\n", value == RLIM_INFINITY ? "unlimited" : number_string(value / resource->unit));
}

static rlim_t parse_limit(const char *word, rlim_t unit)
{
    if (equal(word, "unlimited"))
        return RLIM_INFINITY;
    rlim_t value = 0;
    bool is_valid = *word;
    for (const char *next = word; is_valid && *next; next++) {
        is_valid = is_digit(*next) && value < INT64_MAX / unit / 10;
        value = value * 10 + (rlim_t)(*next - '0');
    }
    if (!is_valid)
        fail("%s: bad number", word);
    return value * unit;
}

static void set_limit(const struct resource *resource, const char *word, bool soft, bool hard)
{
    struct rlimit limit;
    getrlimit(resource->number, &limit);
    rlim_t value = parse_limit(word, resource->unit);
    if (soft || !hard)
        limit.rlim_cur = value;
    if (hard || !soft)
        limit.rlim_max = value;
    if (setrlimit(resource->number, &limit) == 0)
        measure_stack();
    else if (errno == EPERM)
        fail("%s: a hard limit cannot be raised", word);
    else
        fail("%s: the soft limit would be above the hard one", word);
}

int builtin_ulimit(char **arguments)
{
    struct flags flags = parse_flags(arguments, "HSacdfnpstv");
    const char *value = flags.operands[0];
    bool soft = has_flag(&flags, 'S');
    bool hard = has_flag(&flags, 'H');
    if (value && (flags.operands[1] || has_flag(&flags, 'a')))
        fail("too many arguments");
    if (has_flag(&flags, 'a')) {
        for (size_t i = 0; i < COUNT(resources); i++) {
            print("%-16s (-%c) ", resources[i].name, resources[i].letter);
            show_limit(&resources[i], hard && !soft);
        }
    } else if (value) {
        set_limit(chosen_resource(arguments, flags.operands), value, soft, hard);
    } else {
        show_limit(chosen_resource(arguments, flags.operands), hard && !soft);
    }
    return 0;
}
