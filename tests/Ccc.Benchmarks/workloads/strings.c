// Counts the words of a text, prints a report and parses it again, all through the C library:
// many short calls spread over a lot of code.
#include <ctype.h>

#include "workload.h"

#define SIZE (1 << 18)
#define ROUNDS 16
#define BUCKETS 1024

struct word {
    struct word *next;
    char *text;
    long count;
};

static char text[SIZE];
static char listing[SIZE];
static struct word *buckets[BUCKETS];

static struct word *find_or_add(const char *name)
{
    uint32_t hash = 0;
    for (const char *letter = name; *letter; letter++)
        hash = hash * 31 + tolower((unsigned char)*letter);

    struct word **link = &buckets[hash % BUCKETS];
    while (*link && strcmp((*link)->text, name) != 0)
        link = &(*link)->next;
    if (!*link) {
        *link = calloc(1, sizeof **link);
        require(*link != NULL, "there is memory for a word");
        (*link)->text = strdup(name);
    }
    return *link;
}

static long count_words(void)
{
    long total = 0;
    for (const char *word = strtok(text, " \n"); word; word = strtok(NULL, " \n"), total++)
        find_or_add(word)->count++;
    return total;
}

static void list_and_forget_words(void)
{
    size_t length = 0;
    for (int i = 0; i < BUCKETS; i++) {
        while (buckets[i]) {
            struct word *word = buckets[i];
            length += snprintf(listing + length, SIZE - length, "%-10s %6ld %#zx\n", word->text,
                               word->count, strlen(word->text));
            buckets[i] = word->next;
            free(word->text);
            free(word);
        }
    }
}

static long add_up_listing(void)
{
    long total = 0;
    for (const char *line = listing; *line; line = strchr(line, '\n') + 1) {
        char name[16];
        char count[16];
        char length[16];
        require(sscanf(line, "%15s %15s %15s", name, count, length) == 3, "a line has 3 fields");
        require(strtoul(length, NULL, 0) == strlen(name), "a line gives its word's length");
        total += atol(count);
    }
    return total;
}

int main(void)
{
    uint32_t checksum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        make_text(text, SIZE);
        for (const char *found = strstr(text, "ab"); found; found = strstr(found + 1, "ab"))
            checksum = mix(checksum, found - text);
        long total = count_words();
        list_and_forget_words();
        require(add_up_listing() == total, "the counts add up");
        checksum = mix(checksum, total);
    }
    return report(checksum);
}
