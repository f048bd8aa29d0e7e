// The flattened device tree of the Devicetree Specification, chapter 5: a header, a block of
// tokens, and last a block of property names. Its numbers are big-endian cells of 32 bits.
//
// Every read is checked against the tree's size, and every walk moves forward, so a damaged tree
// ends in a panic. The tree grows in place, into the RAM that follows it.

#include "tree.h"
#include "firmware.h"

#define MAGIC 0xd00dfeed
#define CELL 4

// Offsets in the header.
enum { TOTAL_SIZE = 4, TOKENS = 8, NAMES = 12, NAMES_SIZE = 32, TOKENS_SIZE = 36, HEADER_END = 40 };

enum token { BEGIN_NODE = 1, END_NODE, PROPERTY, NOP };

// Offsets from a token.
enum { NODE_NAME = 4, PROPERTY_SIZE = 4, PROPERTY_NAME = 8, PROPERTY_VALUE = 12 };

static uint8_t *tree;
static uint32_t tree_size; // up to the end of the names

static void require(bool condition)
{
    if (!condition)
        panic("the device tree at %x is damaged", (unsigned long)tree);
}

static uint8_t byte_at(uint32_t offset)
{
    require(offset < tree_size);
    return tree[offset];
}

static uint32_t cell_at(uint32_t offset)
{
    uint32_t cell = 0;
    for (int i = 0; i < CELL; i++)
        cell = cell << 8 | byte_at(offset + i);
    return cell;
}

static bool is_text_at(uint32_t offset, const char *text)
{
    for (; byte_at(offset) == *text; offset++, text++) {
        if (*text == '\0')
            return true;
    }
    return false;
}

static uint32_t whole_cells(uint32_t size)
{
    return (size + CELL - 1) / CELL * CELL;
}

void tree_open(void *address)
{
    tree = address;
    tree_size = HEADER_END;
    require(tree != NULL && cell_at(0) == MAGIC);

    uint64_t tokens_end = (uint64_t)cell_at(TOKENS) + cell_at(TOKENS_SIZE);
    uint64_t names_end = (uint64_t)cell_at(NAMES) + cell_at(NAMES_SIZE);
    require(cell_at(TOKENS) >= HEADER_END && tokens_end <= cell_at(NAMES));
    require(names_end <= cell_at(TOTAL_SIZE) && names_end <= INT32_MAX);
    tree_size = names_end;
}

static uint32_t next_token(uint32_t at)
{
    switch (cell_at(at)) {
    case BEGIN_NODE:
        at += NODE_NAME;
        while (byte_at(at) != '\0')
            at++;
        return whole_cells(at + 1);
    case PROPERTY:
        require(cell_at(at + PROPERTY_SIZE) < tree_size - at);
        return at + PROPERTY_VALUE + whole_cells(cell_at(at + PROPERTY_SIZE));
    default:
        require(cell_at(at) == END_NODE || cell_at(at) == NOP);
        return at + CELL;
    }
}

// Returns the node that begins next, or zero if one ends first.
static node next_node(uint32_t at)
{
    while (cell_at(at) != BEGIN_NODE && cell_at(at) != END_NODE)
        at = next_token(at);
    return cell_at(at) == BEGIN_NODE ? at : 0;
}

// Returns the offset of the node's END_NODE.
static uint32_t end_of(node start)
{
    int depth = 0;
    for (uint32_t at = start;; at = next_token(at)) {
        if (cell_at(at) == BEGIN_NODE)
            depth++;
        if (cell_at(at) == END_NODE && --depth == 0)
            return at;
    }
}

node tree_root(void)
{
    node root = next_node(cell_at(TOKENS));
    require(root != 0);
    return root;
}

node tree_first_child(node parent)
{
    return next_node(next_token(parent));
}

node tree_next_sibling(node child)
{
    return next_node(end_of(child) + CELL);
}

node tree_find_child(node parent, const char *name)
{
    FOR_EACH_CHILD (child, parent) {
        if (is_text_at(child + NODE_NAME, name))
            return child;
    }
    return 0;
}

// Returns the offset of its token, or zero. A node's properties come before its children.
static uint32_t find_property(node owner, const char *name)
{
    uint32_t at = next_token(owner);
    for (; cell_at(at) == PROPERTY || cell_at(at) == NOP; at = next_token(at)) {
        if (cell_at(at) == NOP)
            continue;
        if (is_text_at(cell_at(NAMES) + cell_at(at + PROPERTY_NAME), name))
            return at;
    }
    return 0;
}

bool tree_has_property(node owner, const char *name)
{
    return find_property(owner, name) != 0;
}

bool tree_has_text(node owner, const char *name, const char *text)
{
    uint32_t property = find_property(owner, name);
    return property != 0 && is_text_at(property + PROPERTY_VALUE, text);
}

// Returns a number of one or two cells from a property, which must be there.
uint64_t tree_number(node owner, const char *name, uint32_t first_cell, uint32_t cells)
{
    uint32_t property = find_property(owner, name);
    require(property != 0 && (cells == 1 || cells == 2));
    require(first_cell + cells <= cell_at(property + PROPERTY_SIZE) / CELL);

    uint64_t number = 0;
    for (uint32_t i = first_cell; i < first_cell + cells; i++)
        number = number << 32 | cell_at(property + PROPERTY_VALUE + i * CELL);
    return number;
}

static void put_cell(uint32_t offset, uint32_t cell)
{
    for (int i = CELL - 1; i >= 0; i--, cell >>= 8)
        tree[offset + i] = cell;
}

static void put_text(uint32_t offset, const char *text)
{
    while (*text != '\0')
        tree[offset++] = *text++;
}

static uint32_t size_of_text(const char *text)
{
    uint32_t size = 1;
    while (*text++ != '\0')
        size++;
    return size;
}

// Opens a gap of zeros.
static void insert(uint32_t at, uint32_t size)
{
    if (!is_supervisor_ram((unsigned long)tree, tree_size + size))
        panic("the device tree at %x has no room to grow in RAM", (unsigned long)tree);

    for (uint32_t from = tree_size; from > at; from--)
        tree[from - 1 + size] = tree[from - 1];
    for (uint32_t i = 0; i < size; i++)
        tree[at + i] = 0;
    tree_size += size;
    if (cell_at(TOTAL_SIZE) < tree_size)
        put_cell(TOTAL_SIZE, tree_size);
}

static void insert_tokens(uint32_t at, uint32_t size)
{
    require(at < cell_at(NAMES));
    insert(at, size);
    put_cell(TOKENS_SIZE, cell_at(TOKENS_SIZE) + size);
    put_cell(NAMES, cell_at(NAMES) + size);
}

// Returns its offset among the names.
static uint32_t add_name(const char *name)
{
    uint32_t offset = cell_at(NAMES_SIZE);
    insert(tree_size, size_of_text(name));
    put_text(cell_at(NAMES) + offset, name);
    put_cell(NAMES_SIZE, offset + size_of_text(name));
    return offset;
}

node tree_add_child(node parent, const char *name)
{
    node child = end_of(parent);
    uint32_t end = child + NODE_NAME + whole_cells(size_of_text(name));
    insert_tokens(child, end + CELL - child);
    put_cell(child, BEGIN_NODE);
    put_text(child + NODE_NAME, name);
    put_cell(end, END_NODE);
    return child;
}

void tree_add_property(node owner, const char *name, const uint32_t *cells, uint32_t count)
{
    uint32_t at = next_token(owner);
    insert_tokens(at, PROPERTY_VALUE + count * CELL);
    put_cell(at, PROPERTY);
    put_cell(at + PROPERTY_SIZE, count * CELL);
    put_cell(at + PROPERTY_NAME, add_name(name));
    for (uint32_t i = 0; i < count; i++)
        put_cell(at + PROPERTY_VALUE + i * CELL, cells[i]);
}
