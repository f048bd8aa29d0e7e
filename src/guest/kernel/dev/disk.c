// The disk: the ccc board's block device, or virtio when that is what sits at its address.

#include "dev/dev.h"

#define BLOCK_SECTOR REGISTER32(DISK_BASE + 0x0)
#define BLOCK_BUFFER REGISTER32(DISK_BASE + 0x4)
#define BLOCK_COMMAND REGISTER32(DISK_BASE + 0x8)
#define BLOCK_STATUS REGISTER32(DISK_BASE + 0xc)

#define SECTOR_SIZE 4096

enum { COMMAND_READ = 1, COMMAND_WRITE = 2 };
enum { STATUS_READY, STATUS_BUSY, STATUS_ERROR, STATUS_NO_MEDIA };

static bool is_virtio;
static uint8_t whole_sector[SECTOR_SIZE];

static bool transfer_sector(enum direction direction, uint32_t sector, void *data)
{
    INSTRUCTION("fence");
    BLOCK_SECTOR = sector;
    BLOCK_BUFFER = (uint32_t)data;
    BLOCK_COMMAND = direction == DISK_READ ? COMMAND_READ : COMMAND_WRITE;
    uint32_t status;
    while ((status = BLOCK_STATUS) == STATUS_BUSY)
        interrupts_await();
    INSTRUCTION("fence");
    return status == STATUS_READY;
}

static bool block_device_init(void)
{
    interrupt_enable(DISK_IRQ);
    return transfer_sector(DISK_READ, 0, whole_sector) || BLOCK_STATUS != STATUS_NO_MEDIA;
}

void disk_init(void)
{
    is_virtio = virtio_is_present();
    if (!(is_virtio ? virtio_init() : block_device_init()))
        panic("no disk");
}

bool disk_transfer(enum direction direction, uint32_t block, size_t size, void *data)
{
    if (is_virtio)
        return virtio_transfer(direction, (uint64_t)block * size, size, data);
    if (size == SECTOR_SIZE)
        return transfer_sector(direction, block, data);

    uint32_t sector = block / (SECTOR_SIZE / size);
    uint8_t *part = whole_sector + block % (SECTOR_SIZE / size) * size;
    if (!transfer_sector(DISK_READ, sector, whole_sector))
        return false;
    if (direction == DISK_READ) {
        memcpy(data, part, size);
        return true;
    }
    memcpy(part, data, size);
    return transfer_sector(DISK_WRITE, sector, whole_sector);
}

void disk_acknowledge(void)
{
    if (is_virtio)
        virtio_acknowledge();
}
