// Boot: set up memory and devices, mount the disk and start /bin/init. It prints nothing unless it
// fails, and takes the same time whatever the size of RAM.

#include "dev/dev.h"
#include "fs/fs.h"
#include "proc/proc.h"

#define MIN_RAM_MIB 4
#define MAX_CACHE_SIZE (16U << 20)

struct registers *kernel_main(size_t ram_size)
{
    kernel_space_init(ram_size);
    if (ram_size < MIN_RAM_MIB << 20)
        panic("needs at least %u MiB of memory", MIN_RAM_MIB);
    page_init(ram_size);
    cache_init(MIN(ram_size / 8, MAX_CACHE_SIZE));

    uart_init();
    disk_init();
    fs_mount();
    process_start_init("/bin/init");
    return next_to_run();
}
