// Executables built by hand: a large one, and every way of being malformed.

#include "check.h"

#include <elf.h>
#include <stddef.h>

#define BASE 0x10000
#define LARGE_SIZE (2 * 1024 * 1024)

// The smallest program. It exits with 5.
static const struct program {
    Elf32_Ehdr header;
    Elf32_Phdr segment;
    uint32_t code[4];
} valid = {
    .header = {.e_ident = {ELFMAG0, 'E', 'L', 'F', ELFCLASS32, ELFDATA2LSB, EV_CURRENT},
               .e_type = ET_EXEC,
               .e_machine = EM_RISCV,
               .e_entry = BASE + offsetof(struct program, code),
               .e_phoff = offsetof(struct program, segment),
               .e_phentsize = sizeof(Elf32_Phdr),
               .e_phnum = 1},
    .segment = {.p_type = PT_LOAD,
                .p_vaddr = BASE,
                .p_filesz = sizeof valid,
                .p_memsz = sizeof valid,
                .p_flags = PF_R | PF_X},
    .code = {0x00000013, 0x00500513, 0x05d00893, 0x00000073}, // nop; li a0, 5; li a7, exit; ecall
};

static void save(const struct program *program, size_t size)
{
    int fd = open("program", O_WRONLY | O_CREAT, 0755);
    EQUAL(write(fd, program, size), size);
    OK(ftruncate(fd, size));
    OK(close(fd));
}

static int try_to_run(void)
{
    return execve("program", NULL, NULL);
}

static void run(void)
{
    OK(try_to_run());
}

TEST(a_two_megabyte_executable_runs)
{
    struct program program = valid;
    program.segment.p_filesz = LARGE_SIZE;
    program.segment.p_memsz = LARGE_SIZE;
    program.code[0] = (BASE + LARGE_SIZE) | 0x537; // lui a0, the end of the segment
    program.code[1] = 0xfff54503;                  // lbu a0, -1(a0)
    save(&program, sizeof program);
    EQUAL(pwrite(open("program", O_WRONLY), "*", 1, LARGE_SIZE - 1), 1);
    EQUAL(wait_for(spawn(run)), EXITED('*'));
}

TEST(a_rewritten_executable_runs_as_rewritten)
{
    struct program program = valid;
    save(&program, sizeof program);
    EQUAL(wait_for(spawn(run)), EXITED(5));
    program.code[1] = 0x00600513; // li a0, 6
    EQUAL(write(open("program", O_WRONLY), &program, sizeof program), sizeof program);
    EQUAL(wait_for(spawn(run)), EXITED(6));
}

#define REFUSED_WITH(field, value)                                                                 \
    do {                                                                                           \
        struct program program = valid;                                                            \
        program.field = value;                                                                     \
        save(&program, sizeof program);                                                            \
        FAILS(try_to_run(), ENOEXEC);                                                              \
    } while (0)

TEST(a_malformed_executable_is_refused)
{
    REFUSED_WITH(header.e_ident[EI_CLASS], ELFCLASS64);
    REFUSED_WITH(header.e_ident[EI_DATA], ELFDATA2MSB);
    REFUSED_WITH(header.e_type, ET_DYN);
    REFUSED_WITH(header.e_machine, EM_386);
    REFUSED_WITH(header.e_entry, 0x80000000);
    REFUSED_WITH(header.e_phoff, 0xfffffff0);
    REFUSED_WITH(header.e_phnum, 0);
    REFUSED_WITH(header.e_phnum, 0xffff);
    REFUSED_WITH(header.e_phentsize, 1);
    REFUSED_WITH(segment.p_type, PT_INTERP);
    REFUSED_WITH(segment.p_offset, 0xfffff000);
    REFUSED_WITH(segment.p_filesz, 0x1000);
    REFUSED_WITH(segment.p_memsz, 1);
    REFUSED_WITH(segment.p_memsz, 0x7fff0000);
    REFUSED_WITH(segment.p_memsz, 0xffffffff);
    for (size_t size = 0; size < sizeof valid; size += 11) {
        save(&valid, size);
        FAILS(try_to_run(), ENOEXEC);
    }
}

TEST(a_script_saved_on_windows_finds_its_interpreter)
{
    save(&valid, sizeof valid);
    put_file("script", "\xef\xbb\xbf#!./program\r\n", 0755);
    EQUAL(system("./script"), EXITED(5));
}
