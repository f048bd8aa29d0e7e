// Pipes, FIFOs and poll.

#include "check.h"

#include <poll.h>

#define LARGE 150000

static int ends[2];
static char bytes[LARGE];

static int events_on(int fd, short wanted)
{
    struct pollfd request = {fd, wanted, 0};
    OK(poll(&request, 1, 0));
    return request.revents;
}

TEST(a_pipe_ends_when_its_last_writer_closes)
{
    OK(pipe(ends));
    int second_writer = dup(ends[1]);
    EQUAL(write(ends[1], "abc", 3), 3);
    OK(close(ends[1]));
    EQUAL(events_on(ends[0], POLLIN), POLLIN);
    EQUAL(read(ends[0], bytes, 10), 3);
    EQUAL(read(ends[0], bytes, 0), 0);
    EQUAL(events_on(ends[0], POLLIN), 0);
    OK(close(second_writer));
    EQUAL(events_on(ends[0], POLLIN), POLLHUP);
    EQUAL(read(ends[0], bytes, 10), 0);
    FAILS(lseek(ends[0], 0, SEEK_SET), ESPIPE);
}

static void write_large(void)
{
    EQUAL(write(ends[1], bytes, LARGE), LARGE);
}

TEST(a_write_larger_than_the_pipe_arrives_whole)
{
    static char found[LARGE];
    for (int i = 0; i < LARGE; i += 13)
        bytes[i] = i % 251;
    OK(pipe(ends));
    pid_t child = spawn(write_large);
    for (int total = 0, got; total < LARGE; total += got) {
        got = read(ends[0], found + total, LARGE - total < 3001 ? LARGE - total : 3001);
        CHECK(got > 0);
    }
    EQUAL(memcmp(bytes, found, LARGE), 0);
    EQUAL(wait_for(child), EXITED(0));
}

TEST(writing_with_no_reader_raises_sigpipe)
{
    OK(pipe(ends));
    OK(close(ends[0]));
    EQUAL(events_on(ends[1], 0), POLLERR);
    EQUAL(wait_for(spawn(write_large)), KILLED_BY(SIGPIPE));
    signal(SIGPIPE, SIG_IGN);
    FAILS(write(ends[1], "x", 1), EPIPE);
}

TEST(a_small_write_goes_in_whole_or_not_at_all)
{
    OK(pipe2(ends, O_NONBLOCK));
    FAILS(read(ends[0], bytes, 1), EAGAIN);
    long capacity = write(ends[1], bytes, LARGE);
    CHECK(capacity >= PIPE_BUF && capacity < LARGE);
    EQUAL(read(ends[0], bytes, 10), 10);
    EQUAL(events_on(ends[1], POLLOUT), 0);
    FAILS(write(ends[1], bytes, 11), EAGAIN);
    FAILS(write(ends[1], bytes, PIPE_BUF), EAGAIN);
}

static void interrupt_the_writer(void)
{
    struct pollfd request = {ends[0], POLLIN, 0};
    EQUAL(poll(&request, 1, -1), 1);
    OK(kill(getppid(), SIGUSR1));
}

TEST(an_interrupted_write_reports_what_it_wrote)
{
    OK(pipe(ends));
    catch_signal(SIGUSR1, SA_RESTART);
    spawn(interrupt_the_writer);
    long written = write(ends[1], bytes, LARGE);
    CHECK(written > 0 && written < LARGE);
    EQUAL(read(ends[0], bytes, LARGE), written);
}

static void write_to_fifo(void)
{
    put_file("fifo", "hello", 0);
}

static void read_from_fifo(void)
{
    HOLDS("fifo", "hello");
}

TEST(either_end_of_a_fifo_waits_for_the_other)
{
    OK(mkfifo("fifo", 0644));
    pid_t child = spawn(write_to_fifo);
    read_from_fifo();
    EQUAL(wait_for(child), EXITED(0));
    child = spawn(read_from_fifo);
    write_to_fifo();
    EQUAL(wait_for(child), EXITED(0));
}

TEST(a_fifo_opened_without_blocking)
{
    OK(mkfifo("fifo", 0644));
    FAILS(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
    int reader = open("fifo", O_RDONLY | O_NONBLOCK);
    EQUAL(read(reader, bytes, 1), 0);
    EQUAL(events_on(reader, POLLIN), 0);
    write_to_fifo();
    OK(close(reader));
    FAILS(read(open("fifo", O_RDWR | O_NONBLOCK), bytes, 1), EAGAIN);
}

TEST(poll_times_out_and_flags_bad_descriptors)
{
    OK(pipe(ends));
    struct pollfd requests[] = {{ends[0], POLLIN, 0}, {-1, POLLIN, 0}};
    long start = milliseconds();
    EQUAL(poll(requests, 2, 20), 0);
    CHECK(milliseconds() - start >= 20);
    EQUAL(events_on(200, POLLIN), POLLNVAL);
    EQUAL(events_on(ends[1], POLLIN | POLLOUT), POLLOUT);
}
