// Talks to whoever runs the program: text through the UART, and the verdict through tohost.
#include "env.h"

extern volatile uint32_t tohost[2];

#define uart ((volatile uint8_t *)UART)

// A case may fail with the divisor latch or loopback on, which would swallow its report.
void console_reset(void)
{
    uart[UART_LCR] = LCR_8_BITS;
    uart[UART_MCR] = 0;
    uart[UART_IER] = 0;
}

void print_byte(uint8_t byte)
{
    while (!(uart[UART_LSR] & LSR_THR_EMPTY)) {
    }
    uart[UART_DATA] = byte;
}

void print(const char *text)
{
    while (*text) {
        print_byte(*text++);
    }
}

void print_decimal(unsigned value)
{
    if (value >= 10) {
        print_decimal(value / 10);
    }
    print_byte('0' + value % 10);
}

void print_hex(const char *label, uint64_t value)
{
    print(label);
    print("0x");
    bool started = false;
    for (int left = 16; left > 0; left--, value <<= 4) {
        unsigned digit = value >> 60;
        started |= digit != 0 || left == 1;
        if (started) {
            print_byte("0123456789abcdef"[digit]);
        }
    }
}

// QEMU's virt board ignores tohost, so the finisher follows.
void halt(unsigned failed_case)
{
    tohost[0] = failed_case << 1 | 1;
    tohost[1] = 0;
    *(volatile uint32_t *)FINISHER = failed_case ? FINISHER_FAIL : FINISHER_PASS;
    for (;;) {
    }
}
