// The kernel's own messages. Each is one line on the console, starting with "kernel: ".

#include "dev/dev.h"
#include "io/tty.h"

#define PANIC_EXIT_CODE 1

static void print(const char *text)
{
    while (*text)
        tty_output(*text++);
}

static void print_number(unsigned value, unsigned base)
{
    if (value >= base)
        print_number(value / base, base);
    tty_output("0123456789abcdef"[value % base]);
}

void vreport(const char *format, va_list arguments)
{
    print("kernel: ");
    for (; *format; format++) {
        if (*format != '%')
            tty_output(*format);
        else if (*++format == 's')
            print(va_arg(arguments, const char *));
        else
            print_number(va_arg(arguments, unsigned), *format == 'x' ? 16 : 10);
    }
    print("\n");
}

void report(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vreport(format, arguments);
    va_end(arguments);
}

// For a machine that cannot boot, or a fault in the kernel itself. Nothing more reaches the disk.
void panic(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vreport(format, arguments);
    va_end(arguments);
    halt(PANIC_EXIT_CODE);
}
