// A hash table from names to pointers, for variables, functions, aliases and found commands.
#include "base.h"

enum { FIRST_SIZE = 16, HASH_MULTIPLIER = 31 };

static struct entry **bucket_of(const struct table *table, const char *name)
{
    size_t hash = 0;
    for (; *name; name++)
        hash = hash * HASH_MULTIPLIER + (unsigned char)*name;
    return &table->buckets[hash & (table->size - 1)];
}

// Returns the link that points to the name's entry, or the NULL that ends its chain.
static struct entry **find(const struct table *table, const char *name)
{
    struct entry **link = bucket_of(table, name);
    while (*link && !equal((*link)->name, name))
        link = &(*link)->next;
    return link;
}

static void grow(struct table *table)
{
    struct table old = *table;
    size_t size = old.size ? old.size * 2 : FIRST_SIZE;
    table->buckets = heap_alloc(size * sizeof *table->buckets);
    table->size = size;
    for (size_t i = 0; i < old.size; i++) {
        while (old.buckets[i]) {
            struct entry *entry = old.buckets[i];
            old.buckets[i] = entry->next;
            struct entry **bucket = bucket_of(table, entry->name);
            entry->next = *bucket;
            *bucket = entry;
        }
    }
    free(old.buckets);
}

void *table_get(const struct table *table, const char *name)
{
    struct entry *entry = table->count ? *find(table, name) : NULL;
    return entry ? entry->value : NULL;
}

// Returns the value that this one replaces, if any.
void *table_put(struct table *table, const char *name, void *value)
{
    if (table->count == table->size)
        grow(table);
    struct entry **link = find(table, name);
    if (!*link) {
        *link = heap_alloc(sizeof **link + strlen(name) + 1);
        strcpy((*link)->name, name);
        table->count++;
    }
    void *old = (*link)->value;
    (*link)->value = value;
    return old;
}

// Returns the value that the name had, if any.
void *table_remove(struct table *table, const char *name)
{
    struct entry **link = table->count ? find(table, name) : NULL;
    if (!link || !*link)
        return NULL;
    struct entry *entry = *link;
    void *value = entry->value;
    *link = entry->next;
    free(entry);
    table->count--;
    return value;
}

// In sorted order. Each name lasts as long as its entry.
struct list table_names(const struct table *table)
{
    struct list names = {0};
    for (size_t i = 0; i < table->size; i++) {
        for (struct entry *entry = table->buckets[i]; entry; entry = entry->next)
            list_add(&names, entry->name);
    }
    list_sort(&names, 0);
    return names;
}

// Empties a table whose values are plain heap blocks.
void table_free_all(struct table *table)
{
    for (size_t i = 0; i < table->size; i++) {
        while (table->buckets[i])
            free(table_remove(table, table->buckets[i]->name));
    }
}
