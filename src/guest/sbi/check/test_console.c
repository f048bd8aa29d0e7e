// The consoles. In loopback the UART receives what it sends, so each end can check the other.

#include "check.h"

enum { UART_DATA = 0, UART_MCR = 4, UART_LSR = 5, MCR_LOOPBACK = 0x10, LSR_DATA_READY = 0x01 };

static void loop_back(const char *typed)
{
    UART[UART_MCR] = MCR_LOOPBACK;
    while (*typed != '\0')
        UART[UART_DATA] = *typed++;
}

// Ends the loopback, and checks what is left in the UART.
static void expect(const char *text)
{
    static char received[17];
    unsigned count = 0;
    while (count < sizeof received - 1 && (UART[UART_LSR] & LSR_DATA_READY))
        received[count++] = UART[UART_DATA];
    received[count] = '\0';
    UART[UART_MCR] = 0;
    CHECK(is_text(received, text));
}

static bool moved(struct result result, unsigned long count)
{
    return result.error == 0 && result.value == count;
}

TEST(legacy_putchar_sends_a_byte_and_a_line_feed_as_cr_lf)
{
    loop_back("");
    CHECK(SBI(LEGACY_PUTCHAR, 0, 'a').error == 0);
    SBI(LEGACY_PUTCHAR, 0, 0xe9);
    SBI(LEGACY_PUTCHAR, 0, '\n');
    expect("a\xe9\r\n");
}

TEST(legacy_getchar_returns_a_byte_or_minus_one)
{
    loop_back("k\xff");
    CHECK(SBI(LEGACY_GETCHAR, 0).error == 'k');
    CHECK(SBI(LEGACY_GETCHAR, 0).error == 0xff);
    CHECK(SBI(LEGACY_GETCHAR, 0).error == -1);
    expect("");
}

TEST(debug_console_writes)
{
    CHECK(SBI(EXTENSION_BASE, BASE_PROBE, 0x4442434E).value == 1);
    loop_back("");
    CHECK(moved(SBI(EXTENSION_CONSOLE, CONSOLE_WRITE, 3, "hello"), 3));
    CHECK(moved(SBI(EXTENSION_CONSOLE, CONSOLE_WRITE, 0, "hello"), 0));
    CHECK(moved(SBI(EXTENSION_CONSOLE, CONSOLE_WRITE_BYTE, 0x100 | 'p'), 0));
    *(volatile char *)(RAM_END - 1) = '!';
    CHECK(moved(SBI(EXTENSION_CONSOLE, CONSOLE_WRITE, 1, RAM_END - 1), 1));
    CHECK(SBI(EXTENSION_CONSOLE, 3).error == -2);
    expect("help!");
}

TEST(debug_console_reads_what_is_waiting_and_fits)
{
    static char buffer[] = "......";
    loop_back("abc");
    CHECK(moved(SBI(EXTENSION_CONSOLE, CONSOLE_READ, 2, buffer), 2));
    CHECK(moved(SBI(EXTENSION_CONSOLE, CONSOLE_READ, 3, buffer + 3), 1));
    CHECK(moved(SBI(EXTENSION_CONSOLE, CONSOLE_READ, 6, buffer), 0));
    CHECK(is_text(buffer, "ab.c.."));
    expect("");
}

TEST(debug_console_refuses_wild_buffers_and_moves_nothing)
{
    unsigned long ram = RAM_END - 4096;
    loop_back("x");
    for (int function = CONSOLE_WRITE; function <= CONSOLE_READ; function++) {
        CHECK(SBI(EXTENSION_CONSOLE, function, 1, 0).error == -3);
        CHECK(SBI(EXTENSION_CONSOLE, function, 1, UART).error == -3);
        CHECK(SBI(EXTENSION_CONSOLE, function, 1, FIRMWARE).error == -3);
        CHECK(SBI(EXTENSION_CONSOLE, function, 2, FIRMWARE + 0xffff).error == -3);
        CHECK(SBI(EXTENSION_CONSOLE, function, 2, RAM_END - 1).error == -3);
        CHECK(SBI(EXTENSION_CONSOLE, function, 1, RAM_END).error == -3);
        CHECK(SBI(EXTENSION_CONSOLE, function, 2, -1).error == -3);
        CHECK(SBI(EXTENSION_CONSOLE, function, -1, ram).error == -3);
        CHECK(SBI(EXTENSION_CONSOLE, function, 1, ram, 1).error == -3);
    }
    expect("x");
}
