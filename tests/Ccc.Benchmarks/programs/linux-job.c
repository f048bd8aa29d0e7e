// A short job that runs through a lot of library code: it formats records, parses them again and
// sorts them. It is linked with a C library of its own, and the program has many copies of both.
#include <fnmatch.h>
#include <time.h>

#include "workload.h"

#define RECORDS 4

struct record {
    char name[16];
    char date[32];
    long count;
    unsigned mask;
    double price;
};

static void write_line(char *line, size_t size)
{
    char name[12], date[32];
    time_t when = next_random() % 2000000000;
    struct tm parts;
    make_text(name, sizeof name);
    name[strcspn(name, " \n")] = '\0';
    strftime(date, sizeof date, "%a:%d-%b-%Y:%H:%M", gmtime_r(&when, &parts));
    snprintf(line, size, "%-12s %s %+ld %#x %.9g", name, date, (long)(int32_t)next_random(),
             (unsigned)next_random(), next_random() / 4096.0);
}

static int by_name(const void *first, const void *second)
{
    return strcasecmp(((const struct record *)first)->name, ((const struct record *)second)->name);
}

static uint32_t job(uint32_t checksum)
{
    struct record records[RECORDS] = {0};
    for (struct record *r = records; r < records + RECORDS; r++) {
        char line[128], price[32];
        write_line(line, sizeof line);
        int fields =
            sscanf(line, "%15[a-z] %31s %ld %x %31s", r->name, r->date, &r->count, &r->mask, price);
        checksum = mix(checksum, fields);
        r->price = strtod(price, NULL);
    }

    qsort(records, RECORDS, sizeof records[0], by_name);
    for (struct record *r = records; r < records + RECORDS; r++) {
        checksum = mix(checksum, r->count ^ r->mask ^ (uint32_t)r->price);
        checksum = mix(checksum, fnmatch("S??:*-[A-J]*", r->date, 0) + !strstr(r->date, "-19"));
    }
    return checksum;
}

__attribute__((section("jobs"))) uint32_t (*const entry)(uint32_t) = job;
