// Reading and writing regular files, and the descriptors that name them.

#include "check.h"

#include <sys/syscall.h>

TEST(open_creates_with_the_umask_applied)
{
    EQUAL(umask(027), 022);
    OK(open("a", O_WRONLY | O_CREAT, 0666));
    EQUAL(status_of("a").st_mode, S_IFREG | 0640);
    EQUAL(status_of("a").st_nlink, 1);
    EQUAL(status_of("a").st_size, 0);
}

TEST(open_refuses_what_its_flags_rule_out)
{
    put_file("a", "", 0644);
    OK(symlink("missing", "link"));
    FAILS(open("missing", O_RDONLY), ENOENT);
    FAILS(open("", O_RDONLY), ENOENT);
    FAILS(open("a", O_WRONLY | O_CREAT | O_EXCL, 0644), EEXIST);
    FAILS(open("link", O_WRONLY | O_CREAT | O_EXCL, 0644), EEXIST);
    FAILS(open("link", O_RDONLY | O_NOFOLLOW), ELOOP);
    FAILS(open("a", O_RDONLY | O_DIRECTORY), ENOTDIR);
    FAILS(open("a/", O_RDONLY), ENOTDIR);
    FAILS(open("a/b", O_RDONLY), ENOTDIR);
    FAILS(open(".", O_WRONLY), EISDIR);
    FAILS(open("new/", O_WRONLY | O_CREAT, 0644), EISDIR);
}

TEST(a_descriptor_works_only_as_it_was_opened)
{
    char byte = 'x';
    put_file("a", "text", 0644);
    FAILS(write(open("a", O_RDONLY), &byte, 1), EBADF);
    FAILS(read(open("a", O_WRONLY), &byte, 1), EBADF);
    FAILS(ftruncate(open("a", O_RDONLY), 0), EINVAL);
    FAILS(read(open(".", O_RDONLY), &byte, 1), EISDIR);
    FAILS(read(-1, &byte, 1), EBADF);
    FAILS(read(200, &byte, 1), EBADF);
    FAILS(close(100000), EBADF);
}

TEST(append_always_writes_at_the_end)
{
    put_file("a", "one", 0644);
    int fd = open("a", O_WRONLY | O_APPEND);
    EQUAL(lseek(fd, 0, SEEK_SET), 0);
    EQUAL(write(fd, "two", 3), 3);
    HOLDS("a", "onetwo");
    put_file("a", "new", 0644);
    HOLDS("a", "new");
}

TEST(seeking_and_positioned_transfers)
{
    char text[4] = "";
    put_file("a", "0123456789", 0644);
    int fd = open("a", O_RDWR);
    EQUAL(lseek(fd, -4, SEEK_END), 6);
    EQUAL(lseek(fd, 1, SEEK_CUR), 7);
    FAILS(lseek(fd, -8, SEEK_CUR), EINVAL);
    FAILS(lseek(fd, 0, 99), EINVAL);
    EQUAL(pwrite(fd, "ab", 2, 1), 2);
    EQUAL(pread(fd, text, 3, 0), 3);
    CHECK(strcmp(text, "0ab") == 0);
    FAILS(pread(fd, text, 1, -1), EINVAL);
    EQUAL(read(fd, text, 4), 3);
    EQUAL(read(fd, text, 4), 0);
}

TEST(holes_read_as_zeroes_at_every_depth_of_indirection)
{
    static const off_t places[] = {0, 12288, 49151, 300000, 4243455, 70000000, 2000000000};
    int fd = open("a", O_RDWR | O_CREAT, 0644);
    for (size_t i = 0; i < sizeof places / sizeof places[0]; i++)
        EQUAL(pwrite(fd, "xy", 2, places[i]), 2);
    for (size_t i = sizeof places / sizeof places[0] - 1; i > 0; i--) {
        char text[3];
        EQUAL(pread(fd, text, 3, places[i] - 1), 3);
        EQUAL(memcmp(text, "\0xy", 3), 0);
        EQUAL(pread(fd, text, 1, places[i] - 5000), 1);
        EQUAL(text[0], 0);
        OK(ftruncate(fd, places[i - 1] + 2));
    }
    HOLDS("a", "xy");
}

TEST(bytes_cut_off_do_not_return_when_the_file_grows)
{
    char text[6];
    put_file("a", "secret", 0644);
    int fd = open("a", O_RDWR);
    OK(ftruncate(fd, 2));
    OK(ftruncate(fd, 4));
    EQUAL(pwrite(fd, "!", 1, 3), 1);
    OK(ftruncate(fd, 3));
    EQUAL(pwrite(fd, "?", 1, 5), 1);
    EQUAL(read(fd, text, 6), 6);
    EQUAL(memcmp(text, "se\0\0\0?", 6), 0);
}

TEST(a_large_file_reads_back_in_pieces_of_another_size)
{
    enum { SIZE = 100000, WRITE_SIZE = 5000, READ_SIZE = 3125 };
    static char written[SIZE];
    static char found[SIZE];
    for (int i = 0; i < SIZE; i += 7)
        written[i] = i % 251;
    int fd = open("a", O_RDWR | O_CREAT, 0644);
    for (int at = 0; at < SIZE; at += WRITE_SIZE)
        EQUAL(write(fd, written + at, WRITE_SIZE), WRITE_SIZE);
    OK(fsync(fd));
    for (int at = 0; at < SIZE; at += READ_SIZE)
        EQUAL(pread(fd, found + at, READ_SIZE, at), READ_SIZE);
    EQUAL(memcmp(written, found, SIZE), 0);
}

TEST(duplicates_share_an_offset_but_not_close_on_exec)
{
    put_file("a", "abc", 0644);
    int fd = open("a", O_RDONLY | O_CLOEXEC);
    int copy = dup(fd);
    EQUAL(lseek(fd, 2, SEEK_SET), 2);
    EQUAL(lseek(copy, 0, SEEK_CUR), 2);
    EQUAL(fcntl(fd, F_GETFD), FD_CLOEXEC);
    EQUAL(fcntl(copy, F_GETFD), 0);
    EQUAL(fcntl(fd, F_DUPFD_CLOEXEC, 50), 50);
    EQUAL(fcntl(50, F_GETFD), FD_CLOEXEC);
    EQUAL(dup2(copy, 50), 50);
    EQUAL(fcntl(50, F_GETFD), 0);
    EQUAL(dup2(50, 50), 50);
    FAILS(dup2(51, 51), EBADF);
    FAILS(dup3(50, 50, 0), EINVAL);
    OK(fcntl(fd, F_SETFL, O_NONBLOCK | O_RDWR));
    EQUAL(fcntl(copy, F_GETFL) & (O_NONBLOCK | O_ACCMODE), O_NONBLOCK | O_RDONLY);
    OK(close(fd));
    EQUAL(dup(copy), fd);
}

TEST(modes_and_times_can_be_set)
{
    put_file("a", "", 0644);
    FAILS(access("a", X_OK), EACCES);
    OK(chmod("a", 0751));
    OK(access("a", R_OK | W_OK | X_OK));
    OK(fchmod(open("a", O_RDONLY), 0600));
    EQUAL(status_of("a").st_mode, S_IFREG | 0600);

    OK(utimensat(AT_FDCWD, "a", (struct timespec[]){{100, 0}, {200, 0}}, 0));
    OK(futimens(open("a", O_RDONLY), (struct timespec[]){{0, UTIME_OMIT}, {300, 0}}));
    EQUAL(status_of("a").st_atime, 100);
    EQUAL(status_of("a").st_mtime, 300);
    CHECK(status_of("a").st_ctime > 300);
    put_file("a", "changed", 0);
    CHECK(status_of("a").st_mtime > 300);
}

TEST(null_swallows_and_zero_supplies)
{
    char bytes[3] = "ab";
    int null = open("/dev/null", O_RDWR | O_TRUNC);
    EQUAL(write(null, bytes, 3), 3);
    EQUAL(read(null, bytes, 3), 0);
    EQUAL(read(open("/dev/zero", O_RDONLY), bytes, 2), 2);
    EQUAL(memcmp(bytes, "\0\0", 3), 0);
    CHECK(S_ISCHR(status_of("/dev/null").st_mode));
}

TEST(only_a_terminal_is_a_terminal)
{
    int ends[2];
    OK(pipe(ends));
    put_file("a", "", 0644);
    CHECK(!isatty(ends[0]) && errno == ENOTTY);
    CHECK(!isatty(open("a", O_RDONLY)));
    CHECK(!isatty(open("/dev/null", O_RDONLY)));
    CHECK(!isatty(200) && errno == EBADF);
}

TEST(an_unknown_call_is_refused)
{
    FAILS(syscall(9999), ENOSYS);
    FAILS(syscall(-5), ENOSYS);
}

TEST(full_supplies_zeroes_and_takes_nothing)
{
    char bytes[3] = "ab";
    int full = open("/dev/full", O_RDWR | O_TRUNC);
    FAILS(write(full, bytes, 1), ENOSPC);
    EQUAL(read(full, bytes, 2), 2);
    EQUAL(memcmp(bytes, "\0\0", 3), 0);
    OK(lseek(full, 1, SEEK_SET));
}
