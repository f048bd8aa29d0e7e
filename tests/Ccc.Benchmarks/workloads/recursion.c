// Ackermann's function, the n-queens search and a tree walk: calls and returns, thousands deep.
#include "workload.h"

#define ACKERMANN_N 10
#define QUEENS 12
#define QUEENS_SOLUTIONS 14200
#define TREE_DEPTH 16
#define TREES 72

struct tree {
    const struct tree *left;
    const struct tree *right;
    uint32_t value;
};

static struct tree nodes[1 << TREE_DEPTH];

static uint32_t ackermann(uint32_t m, uint32_t n)
{
    if (m == 0)
        return n + 1;
    return ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

// Each argument has a bit for every square of this row that is attacked from one direction.
static uint32_t place_queens(uint32_t above, uint32_t left, uint32_t right)
{
    const uint32_t row = (1 << QUEENS) - 1;
    if (above == row)
        return 1;
    uint32_t solutions = 0;
    for (uint32_t safe = row & ~(above | left | right); safe != 0; safe &= safe - 1) {
        uint32_t queen = safe & -safe;
        solutions += place_queens(above | queen, (left | queen) << 1, (right | queen) >> 1);
    }
    return solutions;
}

// Builds a tree of a random shape out of `count` nodes.
static const struct tree *grow(struct tree *first, uint32_t count)
{
    if (count == 0)
        return NULL;
    uint32_t on_left = next_random() % count;
    first->value = on_left;
    first->left = grow(first + 1, on_left);
    first->right = grow(first + 1 + on_left, count - 1 - on_left);
    return first;
}

static uint32_t walk(const struct tree *tree)
{
    return tree ? mix(walk(tree->left), walk(tree->right) + tree->value) : 1;
}

int main(void)
{
    require(ackermann(3, ACKERMANN_N) == (8 << ACKERMANN_N) - 3, "Ackermann's function");
    require(place_queens(0, 0, 0) == QUEENS_SOLUTIONS, "the number of solutions");
    uint32_t checksum = 0;
    for (int i = 0; i < TREES; i++)
        checksum = mix(checksum, walk(grow(nodes, 1 << TREE_DEPTH)));
    return report(checksum);
}
