// Directories, links and renaming.

#include "check.h"

#include <dirent.h>

static int count_entries(const char *path)
{
    DIR *directory = opendir(path);
    CHECK(directory);
    int count = 0;
    while (readdir(directory))
        count++;
    OK(closedir(directory));
    return count;
}

static const char *numbered(int number)
{
    static char name[48];
    sprintf(name, "a-name-long-enough-to-fill-blocks-%d", number);
    return name;
}

TEST(directories_are_made_and_removed)
{
    OK(mkdir("d/", 0777));
    EQUAL(status_of("d").st_mode, S_IFDIR | 0755);
    EQUAL(status_of("d/..").st_ino, status_of(".").st_ino);
    EQUAL(status_of("/..").st_ino, status_of("/").st_ino);
    EQUAL(count_entries("d"), 2);
    FAILS(mkdir("d", 0777), EEXIST);
    FAILS(mkdir("missing/d", 0777), ENOENT);
    put_file("d/a", "", 0644);
    FAILS(rmdir("d"), ENOTEMPTY);
    FAILS(rmdir("d/a"), ENOTDIR);
    FAILS(rmdir("d/."), EINVAL);
    FAILS(unlink("d"), EISDIR);
    OK(unlink("d//a"));
    OK(rmdir("d"));
    FAILS(rmdir("d"), ENOENT);
}

TEST(entries_give_their_type_and_inode)
{
    OK(mkfifo("fifo", 0644));
    DIR *directory = opendir(".");
    const struct dirent *entry;
    while ((entry = readdir(directory)) && strcmp(entry->d_name, "fifo") != 0)
        continue;
    CHECK(entry && entry->d_type == DT_FIFO && entry->d_ino == status_of("fifo").st_ino);
    rewinddir(directory);
    CHECK(readdir(directory));
    OK(closedir(directory));
}

TEST(a_large_directory_can_be_emptied_while_it_is_read)
{
    enum { COUNT = 200 };
    for (int i = 0; i < COUNT; i++)
        put_file(numbered(i), "", 0644);
    for (int i = 0; i < COUNT; i += 2)
        OK(unlink(numbered(i)));
    for (int i = 0; i < COUNT; i++)
        FAILS(access(numbered(i), F_OK), i % 2 ? 0 : ENOENT);
    for (int i = 0; i < COUNT; i += 2)
        OK(symlink("x", numbered(i)));

    int removed = 0;
    DIR *directory = opendir(".");
    for (const struct dirent *entry; (entry = readdir(directory));)
        removed += unlink(entry->d_name) == 0;
    OK(closedir(directory));
    EQUAL(removed, COUNT);
    EQUAL(count_entries("."), 2);
}

TEST(a_name_may_have_255_bytes_and_no_more)
{
    static char name[PATH_MAX + 1];
    memset(name, 'n', NAME_MAX);
    OK(mkdir(name, 0755));
    name[NAME_MAX] = 'n';
    FAILS(mkdir(name, 0755), ENAMETOOLONG);
    memset(name, '/', PATH_MAX);
    FAILS(access(name, F_OK), ENAMETOOLONG);
}

TEST(hard_links_name_one_file)
{
    put_file("a", "one", 0644);
    OK(link("a", "b"));
    EQUAL(status_of("b").st_nlink, 2);
    put_file("b", "two", 0);
    HOLDS("a", "two");
    FAILS(link("a", "b"), EEXIST);
    FAILS(link(".", "c"), EPERM);
    OK(unlink("a"));
    EQUAL(status_of("b").st_nlink, 1);
}

TEST(unlinked_files_last_until_closed_in_any_order)
{
    int fds[3];
    for (int i = 0; i < 3; i++) {
        put_file("a", numbered(i), 0644);
        fds[i] = open("a", O_RDONLY);
        OK(unlink("a"));
    }
    for (int turn = 1; turn <= 3; turn++) {
        char text[48] = "";
        OK(read(fds[turn % 3], text, sizeof text));
        CHECK(strcmp(text, numbered(turn % 3)) == 0);
        OK(close(fds[turn % 3]));
    }
}

TEST(symbolic_links_are_followed)
{
    OK(mkdir("d", 0755));
    OK(symlink("d", "to-d"));
    OK(symlink("../b", "d/to-b"));
    put_file("to-d/to-b", "through", 0644);
    HOLDS("b", "through");
    CHECK(S_ISLNK(status_of("to-d").st_mode));
    CHECK(S_ISDIR(status_of("to-d/").st_mode));
    FAILS(rmdir("to-d/"), ENOTDIR);
    OK(symlink("loop", "loop"));
    FAILS(open("loop", O_RDONLY), ELOOP);
    OK(unlink("d/to-b"));
    HOLDS("b", "through");
}

TEST(link_targets_read_back_whether_short_or_long)
{
    for (int length = 58; length <= 61; length++) {
        char target[64] = "";
        char found[64];
        memset(target, 't', length);
        OK(symlink(target, "link"));
        EQUAL(status_of("link").st_size, length);
        EQUAL(readlink("link", found, sizeof found), length);
        EQUAL(memcmp(found, target, length), 0);
        EQUAL(readlink("link", found, 5), 5);
        FAILS(readlink(".", found, 5), EINVAL);
        OK(unlink("link"));
    }
}

TEST(rename_replaces_a_file)
{
    put_file("a", "new", 0644);
    put_file("b", "old", 0644);
    OK(rename("a", "b"));
    HOLDS("b", "new");
    FAILS(rename("a", "c"), ENOENT);
    OK(link("b", "same"));
    OK(rename("b", "same"));
    HOLDS("b", "new");
}

TEST(rename_moves_a_directory)
{
    OK(mkdir("a", 0755));
    OK(mkdir("a/inner", 0755));
    OK(mkdir("b", 0755));
    OK(mkdir("b/empty", 0755));
    put_file("file", "", 0644);
    FAILS(rename("a", "a/inner/a"), EINVAL);
    FAILS(rename("a", "b"), ENOTEMPTY);
    FAILS(rename("a", "file"), ENOTDIR);
    FAILS(rename("file", "a"), EISDIR);
    FAILS(rename("a/.", "c"), EBUSY);
    OK(rename("a", "b/empty"));
    EQUAL(status_of("b/empty/inner/../..").st_ino, status_of("b").st_ino);
}

TEST(the_current_directory_follows_a_rename_and_outlives_removal)
{
    char before[PATH_MAX];
    char after[PATH_MAX];
    CHECK(getcwd(before, sizeof before));
    int home = open(".", O_RDONLY);
    OK(mkdir("a", 0755));
    OK(chdir("a"));
    OK(renameat(home, "a", home, "b"));
    CHECK(getcwd(after, sizeof after));
    CHECK(strcmp(after, strcat(before, "/b")) == 0);
    CHECK(!getcwd(after, strlen(before)) && errno == ERANGE);

    OK(unlinkat(home, "b", AT_REMOVEDIR));
    CHECK(!getcwd(after, sizeof after) && errno == ENOENT);
    FAILS(open("new", O_WRONLY | O_CREAT, 0644), ENOENT);
    OK(fchdir(home));
    FAILS(chdir("/dev/null"), ENOTDIR);
}
