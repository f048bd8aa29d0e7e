// The only program that Linux runs in scripts/test-linux.sh. It shows the note that our kernel
// left on the disk, leaves one in return, and answers lines until one of them is "poweroff".
// It is freestanding, so that building it takes no C library.

enum {
    SYS_IOCTL = 29,
    SYS_MOUNT = 40,
    SYS_OPENAT = 56,
    SYS_CLOSE = 57,
    SYS_READ = 63,
    SYS_WRITE = 64,
    SYS_REBOOT = 142,
};
enum { AT_FDCWD = -100, O_RDONLY = 0, O_WRONLY = 1, O_CREAT = 0100 };
enum { STDIN = 0, STDOUT = 1, TCSBRK = 0x5409, MS_RDONLY = 1, MS_REMOUNT = 32 };

static const long REBOOT_MAGIC1 = 0xfee1dead;
static const long REBOOT_MAGIC2 = 672274793;
static const long REBOOT_POWER_OFF = 0x4321fedc;

static long call(long number, long first, long second, long third, long fourth)
{
    register long a0 __asm__("a0") = first;
    register long a1 __asm__("a1") = second;
    register long a2 __asm__("a2") = third;
    register long a3 __asm__("a3") = fourth;
    register long a4 __asm__("a4") = 0;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a3), "r"(a4), "r"(a7) : "memory");
    return a0;
}

static void put(long file, const char *text)
{
    long length = 0;
    while (text[length] != '\0')
        length++;
    call(SYS_WRITE, file, (long)text, length, 0);
}

// Reads once, which on the console gives one line.
static const char *get(long file)
{
    static char text[256];
    long length = call(SYS_READ, file, (long)text, sizeof text - 1, 0);
    text[length < 0 ? 0 : length] = '\0';
    return text;
}

static int same(const char *a, const char *b)
{
    while (*a != '\0' && *a == *b) {
        a++;
        b++;
    }
    return *a == *b;
}

void _start(void)
{
    put(STDOUT, get(call(SYS_OPENAT, AT_FDCWD, (long)"/from-ccc", O_RDONLY, 0)));

    long reply = call(SYS_OPENAT, AT_FDCWD, (long)"/from-linux", O_WRONLY | O_CREAT, 0644);
    put(reply, "written by Linux\n");
    call(SYS_CLOSE, reply, 0, 0, 0);

    do
        put(STDOUT, "linux> ");
    while (!same(get(STDIN), "poweroff\n"));

    // Let the console drain, and empty the journal.
    call(SYS_IOCTL, STDOUT, TCSBRK, 1, 0);
    call(SYS_MOUNT, 0, (long)"/", 0, MS_REMOUNT | MS_RDONLY);
    call(SYS_REBOOT, REBOOT_MAGIC1, REBOOT_MAGIC2, REBOOT_POWER_OFF, 0);
}
