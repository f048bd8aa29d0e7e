// SBI firmware for the virt board. One hart reads the device tree and starts the next stage in
// supervisor mode. The others wait until that asks for them.

#include "firmware.h"
#include "tree.h"

#define INFO_MAGIC 0x4942534f // "OSBI"
#define MODE_SUPERVISOR 1

// The loader names the next stage as it would to OpenSBI, in a struct fw_dynamic_info.
struct boot_info {
    unsigned long magic;
    unsigned long version;
    unsigned long next_address;
    unsigned long next_mode;
    unsigned long options;
    unsigned long boot_hart; // from version 2 on; all ones if any will do
};

static bool is_valid(const struct boot_info *info)
{
    return info != NULL && info->magic == INFO_MAGIC;
}

static unsigned long boot_hart(const struct boot_info *info)
{
    bool named = is_valid(info) && info->version >= 2 && info->boot_hart < MAX_HARTS;
    return named ? info->boot_hart : 0;
}

static unsigned long next_stage(const struct boot_info *info)
{
    if (!is_valid(info))
        panic("the loader passed no fw_dynamic_info in a2");
    if (info->next_address == 0)
        panic("there is no next stage to start; name a kernel as well as the firmware");
    if (info->next_mode != MODE_SUPERVISOR || !HAS_EXTENSION('S'))
        panic("the next stage must run in supervisor mode");
    return info->next_address;
}

_Noreturn void boot(unsigned long hart, void *tree, const struct boot_info *info)
{
    if (hart != boot_hart(info))
        wait_for_start();

    console_init();
    // The information may lie just after the tree, which is about to grow.
    unsigned long entry = next_stage(info);
    tree_open(tree);
    board_read();
    board_reserve_firmware();
    harts_init();
    prepare_hart();
    enter_supervisor(entry, (unsigned long)tree);
}
