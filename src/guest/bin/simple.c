// The utilities that take a few lines: true, false, clear, sync, yes and sleep.

#include "utils.h"

#include <limits.h>
#include <time.h>

#define MICROSECOND_PLACES 6
#define MICROSECONDS_PER_SECOND 1000000

void true_main(void)
{
    exit_status = EXIT_SUCCESS;
}

void false_main(void)
{
    exit_status = EXIT_FAILURE;
}

void clear_main(void)
{
    next_option("", "");
    require_operands(0, 0, "");
    put_string("\033[H\033[2J\033[3J"); // home, erase the screen, erase what scrolled off
}

void sync_main(void)
{
    next_option("", "");
    for (char **name = operands; *name; name++) {
        if (access(*name, F_OK) < 0)
            complain_errno("error opening %s", quote(*name));
    }
    sync();
}

void yes_main(void)
{
    next_option("", "");
    struct text lines = {0};
    while (lines.length < BUFSIZ) {
        text_add_string(&lines, operand_count ? operands[0] : "y");
        for (int i = 1; i < operand_count; i++) {
            text_add_byte(&lines, ' ');
            text_add_string(&lines, operands[i]);
        }
        text_add_byte(&lines, '\n');
    }
    while (write_all(STDOUT_FILENO, lines.bytes, lines.length))
        continue;
    die_errno("standard output");
}

static long long parse_interval(const char *interval)
{
    static const char suffixes[] = "smhd";
    static const int seconds[] = {1, 60, 60 * 60, 24 * 60 * 60};
    if (strcmp(interval, "inf") == 0 || strcmp(interval, "infinity") == 0)
        return LLONG_MAX;
    size_t length = strlen(interval);
    const char *suffix = length > 0 ? strchr(suffixes, interval[length - 1]) : NULL;
    long long value;
    if (!parse_decimal(copy_string(interval, length - !!suffix), MICROSECOND_PLACES, &value) ||
        value < 0)
        die_usage("invalid time interval %s", quote(interval));
    int unit = suffix ? seconds[suffix - suffixes] : 1;
    return __builtin_mul_overflow(value, unit, &value) ? LLONG_MAX : value;
}

void sleep_main(void)
{
    next_option("", "");
    require_operands(1, ANY_NUMBER, "operand");
    long long total = 0;
    while (operand_count > 0) {
        if (__builtin_add_overflow(total, parse_interval(take_operand()), &total))
            total = LLONG_MAX;
    }
    // With no timer armed, the harness can tell that only a key will end this.
    while (total == LLONG_MAX)
        pause();
    struct timespec left = {
        .tv_sec = total / MICROSECONDS_PER_SECOND,
        .tv_nsec = total % MICROSECONDS_PER_SECOND * 1000,
    };
    while (nanosleep(&left, &left) < 0) {
        if (errno != EINTR)
            die_errno("cannot sleep");
    }
}
