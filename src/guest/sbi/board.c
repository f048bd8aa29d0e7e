// What the firmware learns from the device tree, which is the harts and the RAM, and what it adds:
// a reservation of its own memory.

#include "firmware.h"
#include "tree.h"

hart_set all_harts;

// The last address of the RAM that the firmware is in. On RV32 the next one may not fit in a word.
static unsigned long ram_last;

// How many cells an address and a size take, in the reg of a node's children.
struct cells {
    uint32_t address;
    uint32_t size;
};

static uint32_t cell_or(node owner, const char *name, uint32_t otherwise)
{
    return tree_has_property(owner, name) ? tree_number(owner, name, 0, 1) : otherwise;
}

static struct cells cells_of(node parent)
{
    struct cells cells = {cell_or(parent, "#address-cells", 2), cell_or(parent, "#size-cells", 1)};
    if (cells.address < 1 || cells.address > 2 || cells.size > 2)
        panic("the device tree has addresses or sizes of an unusable width");
    return cells;
}

static void read_harts(void)
{
    node cpus = tree_find_child(tree_root(), "cpus");
    if (cpus == 0)
        panic("the device tree has no /cpus");

    FOR_EACH_CHILD (cpu, cpus) {
        if (!tree_has_text(cpu, "device_type", "cpu") || tree_has_text(cpu, "status", "disabled"))
            continue;
        if (cell_or(cpu, "numa-node-id", 0) != 0)
            panic("NUMA is not supported: only the first node's CLINT is used");
        uint64_t id = tree_number(cpu, "reg", 0, cells_of(cpus).address);
        if (id < MAX_HARTS)
            all_harts |= 1ul << id;
    }
    if (!(all_harts >> this_hart() & 1))
        panic("the device tree does not list hart %x, which is to boot", this_hart());
}

// RAM may come as several nodes, each starting where the one before it ends.
static void read_ram(void)
{
    struct cells cells = cells_of(tree_root());
    uint64_t end = (unsigned long)firmware_start;
    FOR_EACH_CHILD (memory, tree_root()) {
        if (!tree_has_text(memory, "device_type", "memory"))
            continue;
        if (tree_number(memory, "reg", 0, cells.address) == end)
            end += tree_number(memory, "reg", cells.address, cells.size);
    }
    if (end <= (unsigned long)firmware_end)
        panic("the device tree has no memory at %x", (unsigned long)firmware_start);
    ram_last = end - 1 < UINTPTR_MAX ? end - 1 : UINTPTR_MAX;
}

void board_read(void)
{
    read_harts();
    read_ram();
}

// Whether the supervisor may use every byte of the range.
bool is_supervisor_ram(unsigned long address, unsigned long size)
{
    bool starts_inside = address >= (unsigned long)firmware_end && address <= ram_last;
    return size == 0 || (starts_inside && size - 1 <= ram_last - address);
}

static node reserved_memory(void)
{
    node reserved = tree_find_child(tree_root(), "reserved-memory");
    if (reserved == 0) {
        struct cells cells = cells_of(tree_root());
        reserved = tree_add_child(tree_root(), "reserved-memory");
        tree_add_property(reserved, "ranges", NULL, 0);
        tree_add_property(reserved, "#size-cells", &cells.size, 1);
        tree_add_property(reserved, "#address-cells", &cells.address, 1);
    }
    return reserved;
}

void board_reserve_firmware(void)
{
    node reserved = reserved_memory();
    struct cells cells = cells_of(reserved);
    uint32_t reg[4] = {0};
    reg[cells.address - 1] = (unsigned long)firmware_start;
    reg[cells.address + cells.size - 1] = (unsigned long)firmware_end - reg[cells.address - 1];

    node firmware = tree_add_child(reserved, "firmware@80000000");
    tree_add_property(firmware, "no-map", NULL, 0);
    tree_add_property(firmware, "reg", reg, cells.address + cells.size);
}
