// The 16550. Output is polled; input arrives by interrupt and goes to the terminal.

#include "dev/dev.h"
#include "io/tty.h"

#define UART_DATA REGISTER8(UART_BASE)
#define UART_IER REGISTER8(UART_BASE + 1)
#define UART_LSR REGISTER8(UART_BASE + 5)

#define IER_RECEIVE 0x01
#define LSR_DATA_READY 0x01
#define LSR_TRANSMITTER_EMPTY 0x20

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
// The terminal calls this again when it has room.
void uart_receive(void)
{
    while (tty_has_room() && (UART_LSR & LSR_DATA_READY))
        tty_input(UART_DATA);
    UART_IER = tty_has_room() ? IER_RECEIVE : 0;
}
