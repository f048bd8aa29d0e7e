// The system calls' handlers. To add one: give it Linux's number in <sys/syscall.h>, declare it
// here and list it in syscall.c.
#pragma once

#include "kernel.h"

// fs/attributes.c
long sys_fstatat(int dirfd, uaddr path, uaddr status, int flags);
long sys_fstat(int fd, uaddr user_status);
long sys_readlinkat(int dirfd, uaddr path, uaddr buffer, size_t capacity);
long sys_fchmodat(int dirfd, uaddr path, mode_t mode);
long sys_fchmod(int fd, mode_t mode);
long sys_umask(mode_t mask);
long sys_utimensat(int dirfd, uaddr path, uaddr user_times, int flags);
long sys_statfs(uaddr path, uaddr user_status);
long sys_sync(void);
long sys_fsync(int fd);

// fs/names.c
long sys_mkdirat(int dirfd, uaddr path, mode_t mode);
long sys_mknodat(int dirfd, uaddr path, mode_t mode, dev_t device);
long sys_symlinkat(uaddr user_target, int dirfd, uaddr path);
long sys_linkat(int from_dirfd, uaddr from, int to_dirfd, uaddr to, int flags);
long sys_unlinkat(int dirfd, uaddr path, int flags);
long sys_renameat2(int from_dirfd, uaddr from_path, int to_dirfd, uaddr to_path, int flags);

// fs/path.c
long sys_faccessat(int dirfd, uaddr path, int mode);
long sys_chdir(uaddr path);
long sys_fchdir(int fd);
long sys_getcwd(uaddr buffer, size_t capacity);

// io/descriptor.c
long sys_close(int fd);
long sys_dup(int fd);
long sys_dup3(int from, int to, int flags);
long sys_fcntl(int fd, int command, int argument);

// io/file.c
long sys_openat(int dirfd, uaddr path, int flags, mode_t mode);
long sys_read(int fd, uaddr buffer, size_t size);
long sys_write(int fd, uaddr buffer, size_t size);
long sys_pread64(int fd, uaddr buffer, size_t size, off_t offset);
long sys_pwrite64(int fd, uaddr buffer, size_t size, off_t offset);
long sys_lseek(int fd, off_t offset, int whence);
long sys_ppoll(uaddr user_requests, size_t count, uaddr user_timeout, uaddr user_mask);

// io/pipe.c
long sys_pipe2(uaddr user_fds, int flags);

// io/regular.c
long sys_ftruncate(int fd, off_t size);
long sys_getdents64(int fd, uaddr buffer, size_t capacity);

// io/tty.c
long sys_ioctl(int fd, unsigned request, uaddr argument);

// mem/pressure.c
long sys_brk(uaddr heap_end);

// proc/exec.c
long sys_execve(uaddr user_path, uaddr argv, uaddr envp);

// proc/group.c
long sys_getpgid(pid_t pid);
long sys_getsid(pid_t pid);
long sys_setpgid(pid_t pid, pid_t group);
long sys_setsid(void);

// proc/limit.c
long sys_prlimit64(pid_t pid, unsigned resource, uaddr new_limit, uaddr old_limit);

// proc/process.c
long sys_clone(unsigned flags, uaddr stack);
long sys_reboot(unsigned magic1, unsigned magic2, unsigned command, int exit_code);
long sys_exit(int code);
long sys_wait4(pid_t selector, uaddr status, int options);
long sys_getpid(void);
long sys_getppid(void);
long sys_next_process(pid_t after, uaddr description);

// proc/scheduler.c
long sys_sched_yield(void);

// proc/signal.c
long sys_rt_sigreturn(void);
long sys_rt_sigsuspend(uaddr temporary_mask);
long sys_rt_sigaction(int number, uaddr new_action, uaddr old_action);
long sys_rt_sigprocmask(int how, uaddr new_set, uaddr old_set);
long sys_rt_sigpending(uaddr set);
long sys_kill(pid_t target, int number);

// proc/timer.c
long sys_clock_gettime(clockid_t clock, uaddr now);
long sys_nanosleep(uaddr duration, uaddr remaining);
long sys_setitimer(int which, uaddr new_timer, uaddr old_timer);
long sys_times(uaddr usage);
