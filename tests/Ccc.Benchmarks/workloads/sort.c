// Sorts records with the C library's qsort: indirect calls and unpredictable branches.
#include "workload.h"

#define RECORDS 100000
#define ROUNDS 6

struct record {
    uint32_t group;
    uint32_t key;
    uint32_t serial;
};

static struct record records[RECORDS];

static int compare(uint32_t left, uint32_t right)
{
    return (left > right) - (left < right);
}

static int by_key(const void *left, const void *right)
{
    const struct record *a = left;
    const struct record *b = right;
    return a->key != b->key ? compare(a->key, b->key) : compare(a->serial, b->serial);
}

static int by_group(const void *left, const void *right)
{
    const struct record *a = left;
    const struct record *b = right;
    return a->group != b->group ? compare(a->group, b->group) : by_key(b, a);
}

static uint32_t sort(int (*order)(const void *, const void *), uint32_t checksum)
{
    qsort(records, RECORDS, sizeof records[0], order);
    for (int i = 1; i < RECORDS; i++) {
        require(order(&records[i - 1], &records[i]) < 0, "records are in order");
        checksum = mix(checksum, records[i].serial);
    }
    return checksum;
}

int main(void)
{
    uint32_t checksum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (uint32_t i = 0; i < RECORDS; i++) {
            records[i].group = next_random() % 100;
            records[i].key = next_random();
            records[i].serial = i;
        }
        checksum = sort(by_key, checksum);
        checksum = sort(by_group, checksum);
    }
    return report(checksum);
}
