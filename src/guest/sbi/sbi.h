// The numbers of the RISC-V Supervisor Binary Interface, version 2.0.
#pragma once

// A call has its extension in a7, its function in a6, and its arguments from a0 on.
enum extension {
    LEGACY_SET_TIMER,
    LEGACY_PUTCHAR,
    LEGACY_GETCHAR,
    LEGACY_CLEAR_IPI,
    LEGACY_SEND_IPI,
    LEGACY_FENCE_I,
    LEGACY_SFENCE_VMA,
    LEGACY_SFENCE_VMA_ASID,
    LEGACY_SHUTDOWN,
    EXTENSION_BASE = 0x10,
    EXTENSION_TIMER = 0x54494d45,   // "TIME"
    EXTENSION_IPI = 0x735049,       // "sPI"
    EXTENSION_FENCE = 0x52464e43,   // "RFNC"
    EXTENSION_HART = 0x48534d,      // "HSM"
    EXTENSION_RESET = 0x53525354,   // "SRST"
    EXTENSION_CONSOLE = 0x4442434e, // "DBCN"
};

// The functions of each extension.
enum {
    BASE_SPEC_VERSION,
    BASE_IMPL_ID,
    BASE_IMPL_VERSION,
    BASE_PROBE,
    BASE_MVENDORID,
    BASE_MARCHID,
    BASE_MIMPID,
};
enum { TIMER_SET };
enum { IPI_SEND };
enum { FENCE_I, FENCE_VMA, FENCE_VMA_ASID };
enum { HART_START, HART_STOP, HART_STATUS, HART_SUSPEND };
enum { RESET_SYSTEM };
enum { CONSOLE_WRITE, CONSOLE_READ, CONSOLE_WRITE_BYTE };

// Their arguments and results.
enum { STATE_STARTED, STATE_STOPPED, STATE_START_PENDING, STATE_STOP_PENDING, STATE_SUSPENDED };
enum { TYPE_SHUTDOWN, TYPE_COLD_REBOOT, TYPE_WARM_REBOOT };
enum { REASON_NONE, REASON_FAILURE };
#define SUSPEND_RETENTIVE 0
#define SUSPEND_NON_RETENTIVE 0x80000000
#define BASE_OF_ALL_HARTS (~0ul)
#define SIZE_OF_ALL_ADDRESSES (~0ul)
#define NEVER (~0ull)

enum error {
    ERR_NOT_SUPPORTED = -2,
    ERR_INVALID_PARAM = -3,
    ERR_INVALID_ADDRESS = -5,
    ERR_ALREADY_AVAILABLE = -6,
};

// What a call leaves in a0 and a1.
struct result {
    long error;
    unsigned long value;
};
