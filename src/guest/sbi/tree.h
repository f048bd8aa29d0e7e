// Reading the flattened device tree, and adding to it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// A node is its offset in the tree, and zero is no node. An addition moves the nodes after it.
typedef uint32_t node;

void tree_open(void *address);
node tree_root(void);
node tree_first_child(node parent);
node tree_next_sibling(node child);
node tree_find_child(node parent, const char *name);
bool tree_has_text(node owner, const char *name, const char *text);
bool tree_has_property(node owner, const char *name);
uint64_t tree_number(node owner, const char *name, uint32_t first_cell, uint32_t cells);

node tree_add_child(node parent, const char *name);
void tree_add_property(node owner, const char *name, const uint32_t *cells, uint32_t count);

#define FOR_EACH_CHILD(child, parent)                                                              \
    for (node child = tree_first_child(parent); child != 0; child = tree_next_sibling(child))
