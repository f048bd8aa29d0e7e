// A virtio-mmio block device, modern (version 2) or legacy (version 1), with one request at a time.
// The flush feature is not accepted, so a write is durable once the device has answered it.

#include "dev/dev.h"

#define SLOT_COUNT 8
#define SLOT_SIZE 0x1000
#define MAGIC 0x74726976 // "virt"
#define LEGACY_VERSION 1
#define BLOCK_DEVICE_ID 2
#define SECTOR_SIZE 512
#define QUEUE_SIZE 4

enum {
    MAGIC_VALUE = 0x00,
    VERSION = 0x04,
    DEVICE_ID = 0x08,
    DRIVER_FEATURES = 0x20,
    DRIVER_FEATURES_SEL = 0x24,
    GUEST_PAGE_SIZE = 0x28,
    QUEUE_SEL = 0x30,
    QUEUE_NUM = 0x38,
    QUEUE_ALIGN = 0x3c,
    QUEUE_PFN = 0x40,
    QUEUE_READY = 0x44,
    QUEUE_NOTIFY = 0x50,
    INTERRUPT_STATUS = 0x60,
    INTERRUPT_ACK = 0x64,
    STATUS = 0x70,
    QUEUE_DESC_LOW = 0x80,
    QUEUE_DRIVER_LOW = 0x90,
    QUEUE_DEVICE_LOW = 0xa0,
};
enum { ACKNOWLEDGE = 1, DRIVER = 2, DRIVER_OK = 4, FEATURES_OK = 8, DEVICE_NEEDS_RESET = 64 };
enum { DESC_NEXT = 1, DESC_WRITE = 2 };
enum { REQUEST_IN, REQUEST_OUT };
enum { RESULT_OK, RESULT_IO_ERROR };

#define FEATURE_VERSION_1 1 // bit 32: the lowest of the second word
#define DEVICE(offset) REGISTER32(base + (offset))

struct descriptor {
    uint64_t address;
    uint32_t length;
    uint16_t flags;
    uint16_t next;
};

// The legacy layout, which the modern interface accepts too.
static volatile struct {
    struct descriptor descriptors[QUEUE_SIZE];
    struct {
        uint16_t flags;
        uint16_t index;
        uint16_t ring[QUEUE_SIZE]; // always 0: every request starts at the first descriptor
    } available;
    _Alignas(PAGE_SIZE) struct {
        uint16_t flags;
        uint16_t index;
        uint32_t ring[QUEUE_SIZE][2];
    } used;
} queue;

static uint32_t base = DISK_BASE;

bool virtio_is_present(void)
{
    return DEVICE(MAGIC_VALUE) == MAGIC;
}

static void start_device(void)
{
    bool is_legacy = DEVICE(VERSION) == LEGACY_VERSION;
    DEVICE(STATUS) = 0;
    DEVICE(STATUS) = ACKNOWLEDGE;
    DEVICE(STATUS) |= DRIVER;
    if (is_legacy) {
        DEVICE(DRIVER_FEATURES) = 0;
        DEVICE(GUEST_PAGE_SIZE) = PAGE_SIZE;
    } else {
        DEVICE(DRIVER_FEATURES_SEL) = 1;
        DEVICE(DRIVER_FEATURES) = FEATURE_VERSION_1;
        DEVICE(STATUS) |= FEATURES_OK;
    }

    DEVICE(QUEUE_SEL) = 0;
    DEVICE(QUEUE_NUM) = QUEUE_SIZE;
    if (is_legacy) {
        DEVICE(QUEUE_ALIGN) = PAGE_SIZE;
        DEVICE(QUEUE_PFN) = (uint32_t)&queue / PAGE_SIZE;
    } else {
        DEVICE(QUEUE_DESC_LOW) = (uint32_t)queue.descriptors;
        DEVICE(QUEUE_DRIVER_LOW) = (uint32_t)&queue.available;
        DEVICE(QUEUE_DEVICE_LOW) = (uint32_t)&queue.used;
        DEVICE(QUEUE_READY) = 1;
    }
    DEVICE(STATUS) |= DRIVER_OK;
}

// QEMU fills the slots from the last, unless it is told which one to use.
bool virtio_init(void)
{
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        base = DISK_BASE + slot * SLOT_SIZE;
        if (DEVICE(DEVICE_ID) == BLOCK_DEVICE_ID) {
            start_device();
            interrupt_enable(DISK_IRQ + slot);
            return true;
        }
    }
    return false;
}

bool virtio_transfer(enum direction direction, uint64_t offset, size_t size, void *data)
{
    const struct {
        uint32_t type;
        uint32_t reserved;
        uint64_t sector;
    } header = {direction == DISK_READ ? REQUEST_IN : REQUEST_OUT, 0, offset / SECTOR_SIZE};
    volatile uint8_t result = RESULT_IO_ERROR;
    uint16_t data_flags = direction == DISK_READ ? DESC_NEXT | DESC_WRITE : DESC_NEXT;

    queue.descriptors[0] = (struct descriptor){(uint32_t)&header, sizeof header, DESC_NEXT, 1};
    queue.descriptors[1] = (struct descriptor){(uint32_t)data, size, data_flags, 2};
    queue.descriptors[2] = (struct descriptor){(uint32_t)&result, sizeof result, DESC_WRITE, 0};
    INSTRUCTION("fence");
    queue.available.index++;
    INSTRUCTION("fence");
    DEVICE(QUEUE_NOTIFY) = 0;

    while (queue.used.index != queue.available.index && !(DEVICE(STATUS) & DEVICE_NEEDS_RESET))
        interrupts_await();
    INSTRUCTION("fence");
    return result == RESULT_OK;
}

void virtio_acknowledge(void)
{
    DEVICE(INTERRUPT_ACK) = DEVICE(INTERRUPT_STATUS);
}
