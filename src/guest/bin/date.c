// date and touch: show the time, and stamp files with it. The time zone is always UTC.

#include "utils.h"

#include <fcntl.h>
#include <time.h>

#define SECONDS_PER_DAY 86400
#define LAST_SECOND 253402300799 // of the year 9999

// Counts from March, which puts the leap day at the end of a year.
static long days_since_1970(int year, int month, int day)
{
    const long days_before_1970 = 719469;
    if (month <= 2) {
        year--;
        month += 12;
    }
    long years = year * 365L + year / 4 - year / 100 + year / 400;
    return years + (153 * (month - 3) + 2) / 5 + day - days_before_1970;
}

// Reads YYYY-MM-DD, with an optional HH:MM or HH:MM:SS after a space or a T.
static bool parse_calendar(const char *text, time_t *seconds)
{
    enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, PARTS };
    static const char *const separators[] = {"-", "-", " T", ":", ":", ""};
    int part[PARTS] = {0};
    for (int i = 0;; i++) {
        part[i] = read_digits(&text, 10, i == YEAR ? 4 : 2);
        if (part[i] < 0 || (*text ? !strchr(separators[i], *text) : i < DAY))
            return false;
        if (!*text++)
            break;
    }
    *seconds = (time_t)days_since_1970(part[YEAR], part[MONTH], part[DAY]) * SECONDS_PER_DAY +
               (part[HOUR] * 60 + part[MINUTE]) * 60 + part[SECOND];
    // A date such as 30 February does not come back as it went in.
    const struct tm *back = gmtime(seconds);
    return back->tm_mon + 1 == part[MONTH] && back->tm_mday == part[DAY] &&
           back->tm_hour == part[HOUR] && back->tm_min == part[MINUTE];
}

// The time that -d or -r names.
static struct timespec time_of_option(int option)
{
    struct stat status;
    struct timespec moment = {0};
    long long seconds;
    if (option == 'r') {
        if (stat(option_value, &status) < 0)
            die_errno("%s", quote_if_needed(option_value));
        moment = status.st_mtim;
    } else if (*option_value == '@' && parse_number(option_value + 1, &seconds) &&
               llabs(seconds) <= LAST_SECOND) {
        moment.tv_sec = seconds;
    } else if (!parse_calendar(option_value, &moment.tv_sec)) {
        die("invalid date %s", quote(option_value));
    }
    return moment;
}

static void put_field(char letter, bool padded, const struct timespec *moment)
{
    char field[64];
    if (letter == 's')
        snprintf(field, sizeof field, "%lld", (long long)moment->tv_sec);
    else if (letter == 'N')
        snprintf(field, sizeof field, "%09ld", moment->tv_nsec);
    else if (letter == 'Z' || letter == 'z')
        strcpy(field, letter == 'Z' ? "UTC" : "+0000");
    else if (!strchr("%aAbBcCdDeFgGhHIjklmMnprRStTuUVwWxXyY", letter))
        snprintf(field, sizeof field, "%%%c", letter);
    else
        strftime(field, sizeof field, (char[]){'%', letter, '\0'}, gmtime(&moment->tv_sec));
    const char *start = field;
    while (!padded && (*start == '0' || *start == ' ') && start[1])
        start++;
    put_string(start);
}

void date_main(void)
{
    struct timespec moment;
    clock_gettime(CLOCK_REALTIME, &moment);
    const char *format = "%a %b %e %H:%M:%S %Z %Y";
    for (int option; (option = next_option("d:Ir:Ru", "date=d reference=r rfc-email=R utc=u"));) {
        if (option == 'd' || option == 'r')
            moment = time_of_option(option);
        else if (option != 'u')
            format = option == 'I' ? "%F" : "%a, %d %b %Y %T %z";
    }
    require_operands(0, 1, "");
    if (operand_count > 0 && *operands[0] != '+')
        die("invalid date %s", quote(operands[0]));
    for (format = operand_count > 0 ? operands[0] + 1 : format; *format; format++) {
        if (*format != '%' || !format[1]) {
            put_byte(*format);
            continue;
        }
        bool padded = format[1] != '-' || !format[2];
        format += padded ? 1 : 2;
        put_field(*format, padded, &moment);
    }
    put_byte('\n');
}

static void touch(const char *path, const struct timespec times[2], bool create)
{
    if (create && access(path, F_OK) < 0) {
        int fd = open(path, O_WRONLY | O_CREAT, 0666);
        if (fd < 0) {
            complain_errno("cannot touch %s", quote(path));
            return;
        }
        close(fd);
    }
    if (utimensat(AT_FDCWD, path, times, 0) < 0 && (create || errno != ENOENT))
        complain_errno("setting times of %s", quote(path));
}

void touch_main(void)
{
    struct timespec moment = {.tv_nsec = UTIME_NOW};
    const struct timespec unchanged = {.tv_nsec = UTIME_OMIT};
    bool accessed = false;
    bool modified = false;
    bool create = true;
    for (int option; (option = next_option("acd:mr:", "no-create=c date=d reference=r"));) {
        accessed |= option == 'a';
        modified |= option == 'm';
        create &= option != 'c';
        if (option_value)
            moment = time_of_option(option);
    }
    require_operands(1, ANY_NUMBER, "file operand");
    const struct timespec times[] = {accessed || !modified ? moment : unchanged,
                                     modified || !accessed ? moment : unchanged};
    while (operand_count > 0)
        touch(take_operand(), times, create);
}
