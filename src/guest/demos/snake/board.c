// Device access. Interrupts are enabled in mie but not in mstatus: they end a WFI
// without trapping, so there is no handler and nothing to race with.
#include "board.h"

#define REG8(address) (*(volatile uint8_t *)(address))
#define REG32(address) (*(volatile uint32_t *)(address))

#define HALT REG32(0x00100000)
#define HALT_PASS 0x5555
#define HALT_FAIL 0x3333

#define MTIMECMP_LOW REG32(0x02004000)
#define MTIMECMP_HIGH REG32(0x02004004)
#define MTIME_LOW REG32(0x0200bff8)
#define MTIME_HIGH REG32(0x0200bffc)

#define UART_SOURCE 10
#define PLIC_UART_PRIORITY REG32(0x0c000000 + 4 * UART_SOURCE)
#define PLIC_ENABLE REG32(0x0c002000)
#define PLIC_THRESHOLD REG32(0x0c200000)
#define PLIC_CLAIM REG32(0x0c200004)

#define UART_DATA REG8(0x10000000)
#define UART_IER REG8(0x10000001)
#define UART_LSR REG8(0x10000005)
#define IER_RECEIVED 0x01
#define LSR_DATA_READY 0x01
#define LSR_THR_EMPTY 0x20

#define MIE_TIMER (1 << 7)
#define MIE_EXTERNAL (1 << 11)

void board_init(void)
{
    UART_IER = IER_RECEIVED;
    PLIC_UART_PRIORITY = 1;
    PLIC_THRESHOLD = 0;
    PLIC_ENABLE = 1 << UART_SOURCE;
}

void board_halt(int code)
{
    for (;;)
        HALT = code == 0 ? HALT_PASS : (uint32_t)code << 16 | HALT_FAIL;
}

void board_put(char byte)
{
    while (!(UART_LSR & LSR_THR_EMPTY))
        continue;
    UART_DATA = byte;
}

uint64_t board_time(void)
{
    // The low half may carry into the high half between the two reads.
    for (;;) {
        uint32_t high = MTIME_HIGH;
        uint32_t low = MTIME_LOW;
        if (MTIME_HIGH == high)
            return (uint64_t)high << 32 | low;
    }
}

// With no deadline the timer stays off, which tells the host that only a key can wake us.
static void sleep_until(uint64_t deadline)
{
    uint32_t wakers = deadline == NEVER ? MIE_EXTERNAL : MIE_EXTERNAL | MIE_TIMER;
    MTIMECMP_HIGH = deadline >> 32;
    MTIMECMP_LOW = deadline;
    __asm__ volatile("csrw mie, %0\n wfi" : : "r"(wakers));
}

int board_wait_key(uint64_t deadline)
{
    while (board_time() < deadline) {
        uint32_t source = PLIC_CLAIM;
        int key = UART_LSR & LSR_DATA_READY ? UART_DATA : NO_KEY;
        if (source != 0)
            PLIC_CLAIM = source;
        if (key != NO_KEY)
            return key;
        sleep_until(deadline);
    }
    return NO_KEY;
}
