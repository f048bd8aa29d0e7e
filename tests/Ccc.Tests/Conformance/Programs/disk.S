// Cases that need a disk of four sectors: the block device reads over code and over page tables.
#include "hot.h"

#define BUSY 1
#define READY 0
#define ERROR 2

#define START(command, sector, buffer) \
    STORE32(DISK_SECTOR, sector); STORE32(DISK_BUFFER, buffer); STORE32(DISK_COMMAND, command)
#define TRANSFER(command, sector, buffer, status) \
    START(command, sector, buffer); jal await_disk; EXPECT(t0, status)

SUITE(MODE_M)

CASE("a read replaces a hot function")
    PUT_FUNCTION(FRAME(1), 2)
    TRANSFER(DISK_WRITE, 3, FRAME(1), READY)
    PUT_FUNCTION(FRAME(0), 1)
    li s0, FRAME(0)
    CALLS_ADD(HOT, 1)
    TRANSFER(DISK_READ, 3, FRAME(0), READY)
    CALLS_ADD(3, 2)

CASE("a read that ends part of the way into a page replaces the code there")
    PUT_FUNCTION(FRAME(1) + PAGE - 8, 4)
    TRANSFER(DISK_WRITE, 0, FRAME(1), READY)
    PUT_FUNCTION(FRAME(3), 3)
    li s0, FRAME(3)
    CALLS_ADD(HOT, 3)
    TRANSFER(DISK_READ, 0, FRAME(2) + 8, READY)
    CALLS_ADD(3, 4)

CASE("a read replaces the loop that is waiting for it")
    PUT_FUNCTION(FRAME(1), 5)
    TRANSFER(DISK_WRITE, 1, FRAME(1), READY)
    STORE32(FRAME(4), 0x0000006f) // j .
    START(DISK_READ, 1, FRAME(4))
    li s0, FRAME(4)
    CALLS_ADD(1, 5)

CASE("a read replaces a page table that is in use")
    PUT_FUNCTION(FRAME(0), 1)
    PUT_FUNCTION(FRAME(1), 2)
    call use_window
    MAP(0, 1, PTE_RWX | PTE_A)
    TRANSFER(DISK_WRITE, 2, LEAF_TABLE, READY)
    MAP(0, 0, PTE_RWX | PTE_A)
    li s0, VIRTUAL(0)
    ENTER(MODE_S)
    CALLS_ADD(HOT, 1)
    ENTER(MODE_M)
    TRANSFER(DISK_READ, 2, LEAF_TABLE, READY)
    ENTER(MODE_S)
    CALLS_ADD(3, 2)

CASE("a read that fails leaves the code alone")
    PUT_FUNCTION(RAM_END - 8, 6)
    li s0, RAM_END - 8
    TRANSFER(DISK_READ, 4, RAM_END - PAGE, ERROR)
    TRANSFER(DISK_READ, 3, RAM_END - PAGE + 1, ERROR)
    CALLS_ADD(3, 6)

END_SUITE

    define_call_repeatedly

await_disk:
    li t0, DISK_STATUS
    lw t0, 0(t0)
    li t1, BUSY
    beq t0, t1, await_disk
    ret
