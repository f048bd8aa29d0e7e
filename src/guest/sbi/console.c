// The debug console, on the board's 16550, and the firmware's own last words.

#include "firmware.h"
#include <stdarg.h>

enum { UART_DATA = 0, UART_IER = 1, UART_FCR = 2, UART_LCR = 3, UART_LSR = 5 };
#define FCR_ENABLE 0x01
#define LCR_EIGHT_BITS 0x03
#define LSR_DATA_READY 0x01
#define LSR_ROOM_TO_SEND 0x20

// Held from a look at the line status until the byte has moved, and for the whole of a write.
static atomic_uint locked;

static void lock(void)
{
    while (atomic_exchange(&locked, true))
        continue;
    INSTRUCTION("fence");
}

static void unlock(void)
{
    INSTRUCTION("fence");
    locked = false;
}

void console_init(void)
{
    UART[UART_LCR] = LCR_EIGHT_BITS;
    UART[UART_IER] = 0;
    UART[UART_FCR] = FCR_ENABLE;
}

// Kernels count on a line feed becoming CR LF, as it does in OpenSBI.
static void send(char byte)
{
    if (byte == '\n')
        send('\r');
    while (!(UART[UART_LSR] & LSR_ROOM_TO_SEND))
        continue;
    UART[UART_DATA] = byte;
}

static unsigned long write_bytes(const char *bytes, unsigned long size)
{
    lock();
    for (unsigned long i = 0; i < size; i++)
        send(bytes[i]);
    unlock();
    return size;
}

static unsigned long read_bytes(char *bytes, unsigned long size)
{
    unsigned long count = 0;
    lock();
    while (count < size && (UART[UART_LSR] & LSR_DATA_READY))
        bytes[count++] = UART[UART_DATA];
    unlock();
    return count;
}

void console_put(char byte)
{
    write_bytes(&byte, 1);
}

// Returns -1 if no byte is waiting.
int console_get(void)
{
    char byte;
    return read_bytes(&byte, 1) == 1 ? (uint8_t)byte : -1;
}

// A buffer is passed as its size, and the low and high words of its physical address.
static bool has_buffer(const struct call *call)
{
    return call->arg[2] == 0 && is_supervisor_ram(call->arg[1], call->arg[0]);
}

struct result console_call(const struct call *call)
{
    unsigned long size = call->arg[0];
    char *buffer = (char *)call->arg[1];
    switch (call->function) {
    case CONSOLE_WRITE:
        return has_buffer(call) ? success(write_bytes(buffer, size)) : failure(ERR_INVALID_PARAM);
    case CONSOLE_READ:
        return has_buffer(call) ? success(read_bytes(buffer, size)) : failure(ERR_INVALID_PARAM);
    case CONSOLE_WRITE_BYTE:
        console_put(call->arg[0]);
        return success(0);
    default:
        return failure(ERR_NOT_SUPPORTED);
    }
}

static void send_text(const char *text)
{
    while (*text != '\0')
        send(*text++);
}

static void send_hex(unsigned long number)
{
    if (number >= 16)
        send_hex(number / 16);
    send("0123456789abcdef"[number % 16]);
}

// Says why, and halts with a failure. Each %x in the format takes an unsigned long. It does without
// the lock, which this hart may hold.
void panic(const char *format, ...)
{
    va_list numbers;
    va_start(numbers, format);
    send_text("sbi: ");
    for (const char *next = format; *next != '\0'; next++) {
        if (next[0] == '%' && next[1] == 'x') {
            send_text("0x");
            send_hex(va_arg(numbers, unsigned long));
            next++;
        } else {
            send(*next);
        }
    }
    va_end(numbers);
    send('\n');
    power_off(true);
}
