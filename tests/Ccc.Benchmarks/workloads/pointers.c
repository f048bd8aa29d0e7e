// Searches a binary tree whose nodes are scattered over 8,192 pages: address translation is the
// cost.
#include "system_call.h"
#include "workload.h"

#define ARENA_SIZE (32 << 20)
#define NODE_SIZE 128
#define NODES (ARENA_SIZE / NODE_SIZE)
#define SEARCHES 2800000
#define SCATTER 2654435761u
#define LOOKUPS_PER_TIME_SLICE 32768

struct node {
    _Alignas(NODE_SIZE) struct node *left;
    struct node *right;
    uint32_t key;
    uint32_t visits;
};

static struct node nodes[NODES];
static struct node *root;

// Distinct numbers give distinct keys, in no particular order.
static uint32_t key_of(uint32_t number)
{
    uint32_t key = number * SCATTER;
    return (key ^ key >> 15) * SCATTER;
}

static struct node **find(uint32_t key)
{
    // QEMU grows its TLB only when it is flushed, which a kernel does all the time.
    // Without a flush it would stay small, and be several times slower than in real use.
    static uint32_t lookups;
    if (++lookups % LOOKUPS_PER_TIME_SLICE == 0)
        system_call(FLUSH_TLB, 0);

    struct node **link = &root;
    while (*link && (*link)->key != key)
        link = key < (*link)->key ? &(*link)->left : &(*link)->right;
    return link;
}

int main(void)
{
    for (uint32_t i = 0; i < NODES; i++) {
        struct node *node = &nodes[i * SCATTER % NODES];
        node->key = key_of(i);
        *find(node->key) = node;
    }

    uint32_t checksum = 0;
    for (int i = 0; i < SEARCHES; i++) {
        struct node *node = *find(key_of(next_random() % NODES));
        require(node != NULL, "every key is in the tree");
        checksum = mix(checksum, node->visits++);
    }
    return report(checksum);
}
