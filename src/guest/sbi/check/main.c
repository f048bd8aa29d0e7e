// Runs every test, prints a line for each, and shuts down with a failure if one failed. A kernel
// command line names a call that does not return, to be made in place of all that.

#include "check.h"

// RAM outside the images outlasts a reset.
#define BOOTS (*(volatile uint32_t *)0x80600000)

extern const struct test tests_start[], tests_end[];

unsigned long boot_hart;
unsigned hart_count;
const uint8_t *tree;

static const char *_Atomic first_failure;

// Straight to the UART, whose transmitter is never busy, so that the report needs no firmware.
static void print(const char *text)
{
    while (*text != '\0')
        UART[0] = *text++;
}

void check(bool passed, const char *text)
{
    if (!passed && first_failure == 0)
        first_failure = text;
}

bool is_text(const void *bytes, const char *text)
{
    for (const char *next = bytes; *next == *text; next++, text++) {
        if (*text == '\0')
            return true;
    }
    return false;
}

static bool run(const struct test *test)
{
    first_failure = 0;
    test->run();
    print(first_failure == 0 ? "ok " : "FAIL ");
    print(test->name);
    if (first_failure != 0) {
        print(": ");
        print(first_failure);
    }
    print("\n");
    return first_failure == 0;
}

static void run_tests(void)
{
    while (SBI(EXTENSION_HART, HART_STATUS, hart_count).error == 0)
        hart_count++;
    print("harts: ");
    print((char[]){'0' + hart_count, '\n', '\0'});

    bool passed = true;
    for (const struct test *test = tests_start; test != tests_end; test++)
        passed &= run(test);
    SBI(EXTENSION_RESET, RESET_SYSTEM, TYPE_SHUTDOWN, passed ? REASON_NONE : REASON_FAILURE);
}

static void end_with(const void *call)
{
    print("booted\n");
    if (++BOOTS > 1 || is_text(call, "shutdown"))
        SBI(EXTENSION_RESET, RESET_SYSTEM, TYPE_SHUTDOWN, REASON_NONE);
    else if (is_text(call, "failure"))
        SBI(EXTENSION_RESET, RESET_SYSTEM, TYPE_SHUTDOWN, REASON_FAILURE);
    else if (is_text(call, "cold-reboot"))
        SBI(EXTENSION_RESET, RESET_SYSTEM, TYPE_COLD_REBOOT, REASON_NONE);
    else if (is_text(call, "warm-reboot"))
        SBI(EXTENSION_RESET, RESET_SYSTEM, TYPE_WARM_REBOOT, REASON_FAILURE);
    else if (is_text(call, "legacy-shutdown"))
        SBI(LEGACY_SHUTDOWN, 0);
}

_Noreturn void boot_main(unsigned long hart, const uint8_t *device_tree)
{
    boot_hart = hart;
    tree = device_tree;
    catch_traps();

    const uint8_t *command_line = find_property("chosen", "bootargs");
    if (command_line != 0 && *command_line != '\0')
        end_with(command_line);
    else
        run_tests();

    print("FAIL the machine is still running\n");
    for (;;)
        INSTRUCTION("wfi");
}
