// The parts of the C library that are ours and not picolibc's.

#include "check.h"

TEST(streams_read_lines_however_they_end)
{
    char short_line[4];
    char *line = NULL;
    size_t capacity = 0;
    FILE *file = fopen("a", "w+");
    EQUAL(fprintf(file, "%9000s\nabcde\nlast", "x"), 9011);
    rewind(file);
    EQUAL(getline(&line, &capacity, file), 9001);
    CHECK(strcmp(fgets(short_line, sizeof short_line, file), "abc") == 0);
    EQUAL(ftell(file), 9004);
    EQUAL(ungetc('C', file), 'C');
    CHECK(getline(&line, &capacity, file) == 4 && strcmp(line, "Cde\n") == 0);
    CHECK(getline(&line, &capacity, file) == 4 && strcmp(line, "last") == 0);
    CHECK(getline(&line, &capacity, file) == -1 && feof(file) && !ferror(file));
    OK(fclose(file));
    free(line);
}

TEST(a_stream_writes_where_reading_stopped)
{
    char text[3];
    put_file("a", "abcdef", 0644);
    FILE *file = fopen("a", "r+");
    EQUAL(fread(text, 1, 2, file), 2);
    OK(fseek(file, 0, SEEK_CUR));
    OK(fputs("XY", file));
    OK(fclose(file));
    file = fopen("a", "a");
    EQUAL(fwrite("123", 3, 1, file), 1);
    OK(fclose(file));
    HOLDS("a", "abXYef123");
}

TEST(a_stream_goes_only_the_way_that_it_was_opened)
{
    char byte;
    put_file("a", "text", 0644);
    FILE *reader = fopen("a", "r");
    FILE *writer = fopen("a", "a");
    EQUAL(fwrite("x", 1, 1, reader), 0);
    EQUAL(fputc('x', reader), EOF);
    EQUAL(fputs("x", reader), EOF);
    EQUAL(fread(&byte, 1, 1, writer), 0);
    EQUAL(fgetc(writer), EOF);
    fclose(reader);
    fclose(writer);
    HOLDS("a", "text");
}

static void say_goodbye(void)
{
    printf(", goodbye");
}

static void print_and_exit(void)
{
    CHECK(freopen("a", "w", stdout));
    atexit(say_goodbye);
    printf("hello %lld", 1LL << 40);
    HOLDS("a", "");
}

TEST(output_is_buffered_until_exit)
{
    EQUAL(wait_for(spawn(print_and_exit)), EXITED(0));
    HOLDS("a", "hello 1099511627776, goodbye");
}

TEST(a_failed_write_marks_the_stream)
{
    FILE *file = fopen("a", "w");
    OK(fputs("lost", file));
    OK(close(fileno(file)));
    CHECK(fflush(file) == EOF && ferror(file));
    fclose(file);
}

TEST(heap_blocks_are_aligned_and_keep_their_contents)
{
    enum { SLOTS = 40 };
    static unsigned char *blocks[SLOTS];
    static size_t sizes[SLOTS];
    for (unsigned turn = 0, seed = 1; turn < 600; turn++) {
        seed = seed * 1103515245 + 12345;
        unsigned slot = (seed >> 8) % SLOTS;
        CHECK(!blocks[slot] || (blocks[slot][0] == slot && blocks[slot][sizes[slot] - 1] == slot));
        sizes[slot] = 1 + (seed >> 16) % (turn % 8 ? 200 : 9000);
        unsigned char *moved = realloc(blocks[slot], sizes[slot]);
        CHECK(moved && (uintptr_t)moved % 16 == 0 && (!blocks[slot] || moved[0] == slot));
        blocks[slot] = memset(moved, slot, sizes[slot]);
    }

    volatile size_t huge = SIZE_MAX / 2;
    void *volatile block = calloc(huge, 4);
    CHECK(!block && errno == ENOMEM);
    block = aligned_alloc(4096, 4096);
    CHECK(block && (uintptr_t)block % 4096 == 0);
    free(block);
}

TEST(copies_work_at_every_alignment)
{
    static const char source[] = "the quick brown fox jumps over the lazy dog, twice over";
    for (volatile size_t size = 0; size < 48; size++) {
        for (int shift = 0; shift < 16; shift++) {
            char target[56] = "";
            memcpy(target + shift % 4, source + shift / 4, size);
            CHECK(strncmp(target + shift % 4, source + shift / 4, size) == 0);
            EQUAL(strlen(target + shift % 4), size);
        }
    }
}

TEST(realpath_resolves_links_and_dots)
{
    char expected[PATH_MAX];
    char found[PATH_MAX];
    CHECK(getcwd(expected, sizeof expected));
    OK(mkdir("a", 0755));
    OK(mkdir("a/b", 0755));
    OK(symlink("a/b", "link"));
    CHECK(strcmp(realpath(".//link/../.", found), strcat(expected, "/a")) == 0);
    CHECK(strcmp(realpath("/..", found), "/") == 0);
    CHECK(!realpath("missing", found) && errno == ENOENT);
}

TEST(only_signals_have_names)
{
    CHECK(strcmp(sigabbrev_np(SIGHUP), "HUP") == 0 && strcmp(sigabbrev_np(SIGSYS), "SYS") == 0);
    CHECK(!sigabbrev_np(0) && !sigabbrev_np(-1) && !sigabbrev_np(NSIG) && !sigabbrev_np(1 << 28));
}

TEST(temporary_names_are_unique)
{
    char first[] = "tXXXXXX";
    char second[] = "tXXXXXX";
    OK(mkstemp(first));
    OK(mkstemp(second));
    CHECK(strcmp(first, second) != 0);
    EQUAL(status_of(first).st_mode, S_IFREG | 0600);
}

static void run_from_path(void)
{
    setenv("PATH", "/no/such/folder:.", 1);
    FAILS(execlp("missing", "missing", (char *)NULL), ENOENT);
    OK(execlp("script", "script", "5", (char *)NULL));
}

TEST(commands_are_found_on_the_path_and_run_by_the_shell)
{
    EQUAL(system("exit 3"), EXITED(3));
    put_file("script", "exit $1\n", 0755);
    EQUAL(wait_for(spawn(run_from_path)), EXITED(5));
}
