// Open files and the descriptors that name them.
#pragma once

#include "kernel.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define DEVICE_NULL makedev(1, 3)
#define DEVICE_ZERO makedev(1, 5)
#define DEVICE_FULL makedev(1, 7)
#define DEVICE_TTY makedev(5, 0)
#define DEVICE_CONSOLE makedev(5, 1)

struct file;
struct process;

// What each kind of file does. Reads and writes are never asked for zero bytes.
struct file_kind {
    long (*read)(struct file *file, uaddr buffer, size_t size);
    long (*write)(struct file *file, uaddr buffer, size_t size);
    int (*poll)(const struct file *file); // optional: without it, always ready
    bool can_seek;
};

struct file {
    const struct file_kind *kind;
    unsigned users;
    int flags;
    uint32_t offset;
    struct inode *inode;    // NULL for an unnamed pipe, and for init's console
    struct pipe *pipe;      // for a pipe or FIFO
    unsigned partners_seen; // while a FIFO is being opened
};

extern const struct file_kind regular_kind, directory_kind, pipe_kind, tty_kind;

// file.c
struct file *file_create(const struct file_kind *kind, int flags, struct inode *inode);
void file_release(struct file *file);
bool file_is_readable(const struct file *file);
bool file_is_writable(const struct file *file);
long file_block_on(const struct file *file, const void *channel);

// descriptor.c
int descriptor_get(int fd, struct file **file);
int descriptor_find_free(int lowest);
int descriptor_install(int fd, struct file *file, int flags);
void descriptors_open_console(void);
void descriptors_share(struct process *child);
void descriptors_close_for_exec(void);
void descriptors_close_all(struct process *process);

// device.c
int device_kind(dev_t device, const struct file_kind **kind);

// pipe.c
int fifo_open(struct inode *inode, int flags, struct file **file);
int fifo_finish_opening(struct file **file);
void pipe_detach(const struct file *file);
