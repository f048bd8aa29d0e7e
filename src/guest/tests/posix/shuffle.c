// A long, seeded run of file operations on a few colliding names. Every result is folded into one
// number, which is the number that Linux gives; the disk is then checked from outside.

#include "check.h"

#define TURNS 2500
#define DESCRIPTORS 4
#define LINUX_DIGEST 881701506

static uint32_t seed = 1;
static int fds[DESCRIPTORS] = {-1, -1, -1, -1};

static unsigned pick(unsigned count)
{
    seed = seed * 1664525 + 1013904223;
    return (seed >> 12) % count;
}

static const char *pick_name(void)
{
    static const char *const names[] = {"a", "b", "c", "d", "a/a", "a/b", "b/a", "a/a/a", "b/a/c"};
    return names[pick(sizeof names / sizeof names[0])];
}

static long reopen(int *fd, const char *name)
{
    close(*fd);
    *fd = open(name, O_RDWR | O_CREAT | (pick(4) ? 0 : O_TRUNC), 0644);
    return *fd < 0 ? -1 : 0;
}

static long read_back(int fd, off_t offset)
{
    unsigned char bytes[64];
    long result = pread(fd, bytes, sizeof bytes, offset);
    for (long i = result - 1; i >= 0; i--)
        result += bytes[i] * (i + 1);
    return result;
}

static long describe(const char *name)
{
    struct stat status;
    if (stat(name, &status) < 0)
        return -1;
    return S_ISDIR(status.st_mode) ? 0 : (long)(status.st_size + status.st_nlink);
}

static long do_something(void)
{
    static char bytes[5000];
    int *fd = &fds[pick(DESCRIPTORS)];
    const char *name = pick_name();
    const char *other = pick_name();
    off_t offset = pick(4) ? pick(12000) : pick(12) * 400000;
    switch (pick(14)) {
    case 0:
    case 1:
        return reopen(fd, name);
    case 2:
        memset(bytes, pick(256), sizeof bytes);
        return pwrite(*fd, bytes, pick(sizeof bytes), offset);
    case 3:
    case 4:
        return read_back(*fd, offset);
    case 5:
        return ftruncate(*fd, offset);
    case 6:
        return mkdir(name, 0755);
    case 7:
        return rmdir(name);
    case 8:
    case 9:
        return unlink(name);
    case 10:
        return rename(name, other);
    case 11:
        return pick(2) ? link(name, other) : symlink(other, name);
    default:
        return describe(name);
    }
}

TEST(shuffled_file_operations_give_the_results_that_linux_does)
{
    uint32_t digest = 0;
    for (int turn = 0; turn < TURNS; turn++)
        digest = digest * 31 + do_something();
    EQUAL(digest % 1000000000, LINUX_DIGEST);
}
