// The 16550. Output is polled; input arrives by interrupt and goes to the terminal.

#include "dev/dev.h"
#include "io/tty.h"

#define UART_DATA REGISTER8(UART_BASE)
#define UART_IER REGISTER8(UART_BASE + 1)
#define UART_LSR REGISTER8(UART_BASE + 5)

#define IER_RECEIVE 0x01
#define LSR_DATA_READY 0x01
#define LSR_TRANSMITTER_EMPTY 0x20

static bool is_paused;

// The FIFO is left as it is: turning it on would discard keys that were typed during boot.
void uart_init(void)
{
    interrupt_enable(UART_IRQ);
    UART_IER = IER_RECEIVE;
}

void uart_put(char byte)
{
    while (!(UART_LSR & LSR_TRANSMITTER_EMPTY))
        continue;
    UART_DATA = byte;
}

// While the terminal is full, bytes wait in the UART with its interrupt off, and none is lost.
void uart_receive(void)
{
    while (tty_can_receive() && (UART_LSR & LSR_DATA_READY))
        tty_receive(UART_DATA);
    is_paused = !tty_can_receive();
    UART_IER = is_paused ? 0 : IER_RECEIVE;
}

// The terminal may have room again.
void uart_resume(void)
{
    if (is_paused)
        uart_receive();
}
