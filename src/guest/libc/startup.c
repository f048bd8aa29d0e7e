// From the System V start-up stack to main(): argc, argv, envp and auxv lie one after another.

#include <alloca.h>
#include <elf.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

int main(int argc, char **argv, char **envp);
void __libc_init_array(void);

static const unsigned long *auxv;

unsigned long getauxval(unsigned long type)
{
    for (const unsigned long *entry = auxv; entry[0] != AT_NULL; entry += 2) {
        if (entry[0] == type)
            return entry[1];
    }
    errno = ENOENT;
    return 0;
}

static const Elf32_Phdr *find_tls_segment(void)
{
    const Elf32_Phdr *headers = (const Elf32_Phdr *)getauxval(AT_PHDR);
    for (unsigned long i = getauxval(AT_PHNUM); i > 0; i--) {
        if (headers[i - 1].p_type == PT_TLS)
            return &headers[i - 1];
    }
    return NULL;
}

_Noreturn void __start_program(long *stack)
{
    int argc = stack[0];
    char **argv = (char **)(stack + 1);
    environ = argv + argc + 1;
    char **last = environ;
    while (*last)
        last++;
    auxv = (const unsigned long *)(last + 1);

    // This function never returns, so the only thread's storage can live in its frame.
    const Elf32_Phdr *tls = find_tls_segment();
    if (tls && tls->p_memsz > 0) {
        // cppcheck-suppress allocaCalled
        char *block = alloca(tls->p_memsz + tls->p_align);
        block += -(uintptr_t)block & (tls->p_align - 1);
        memcpy(block, (const void *)tls->p_vaddr, tls->p_filesz);
        memset(block + tls->p_filesz, 0, tls->p_memsz - tls->p_filesz);
        __asm__ volatile("mv tp, %0" : : "r"(block) : "memory");
    }

    __libc_init_array();
    exit(main(argc, argv, environ));
}
