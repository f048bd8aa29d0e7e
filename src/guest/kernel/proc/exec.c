// execve. The new address space is built beside the old one, so any failure leaves the caller
// running. Its stack holds, from the stack pointer up: argc, argv, envp, auxv and the strings.

#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#include <elf.h>

#define MAX_INTERPRETERS 4
#define FIRST_LINE_SIZE 256
#define BLANKS " \t\r"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

// The words that "#!" lines put in place of argv[0], last word first.
struct prefix {
    char lines[MAX_INTERPRETERS + 1][FIRST_LINE_SIZE];
    const char *words[2 * MAX_INTERPRETERS + 1];
    size_t count;
};

// The stack is laid out twice: without a space to measure it, then with one to fill it.
struct stack {
    struct space *space;
    uaddr word;
    uaddr string;
};

// Splits "#!INTERPRETER [ARGUMENT]" in place. Returns 0, leaving both alone, for any other file.
static int read_interpreter(struct inode *inode, char *line, char **interpreter, char **argument)
{
    long length = inode_read(inode, line, FIRST_LINE_SIZE - 1, 0);
    TRY(length);
    line[length] = '\0';
    if (strncmp(line, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
        line += strlen(BYTE_ORDER_MARK);
    if (strncmp(line, "#!", 2) != 0)
        return 0;

    char *end = strchrnul(line, '\n');
    if (!*end && length == FIRST_LINE_SIZE - 1)
        return -ENOEXEC;
    while (strchr(BLANKS, end[-1]))
        end--;
    *end = '\0';
    *interpreter = line + 2 + strspn(line + 2, BLANKS);
    char *gap = *interpreter + strcspn(*interpreter, BLANKS);
    *argument = gap + strspn(gap, BLANKS);
    *gap = '\0';
    return **interpreter ? 0 : -ENOEXEC;
}

static int find_program(const char *path, struct prefix *prefix, struct inode **inode)
{
    for (int depth = 0;; depth++) {
        TRY(path_find_program(path, inode));
        char *interpreter = NULL;
        char *argument = NULL;
        TRY(read_interpreter(*inode, prefix->lines[depth], &interpreter, &argument));
        if (!interpreter)
            return 0;
        if (depth == MAX_INTERPRETERS)
            return -ELOOP;
        if (depth == 0)
            prefix->words[prefix->count++] = path;
        if (*argument)
            prefix->words[prefix->count++] = argument;
        prefix->words[prefix->count++] = interpreter;
        path = interpreter;
    }
}

static int push_word(struct stack *stack, uint32_t word)
{
    stack->word += sizeof word;
    if (!stack->space)
        return stack->word + stack->string > ARG_MAX ? -E2BIG : 0;
    return space_write(stack->space, stack->word - sizeof word, &word, sizeof word);
}

static int push_bytes(struct stack *stack, const char *bytes, size_t size)
{
    stack->string += size;
    if (!stack->space)
        return stack->word + stack->string > ARG_MAX ? -E2BIG : 0;
    return space_write(stack->space, stack->string - size, bytes, size);
}

static int push_user_string(struct stack *stack, uaddr string)
{
    TRY(push_word(stack, stack->string));
    for (;;) {
        char *bytes;
        long part = user_span(string, PAGE_SIZE, READING, &bytes);
        TRY(part);
        const char *end = memchr(bytes, '\0', part);
        TRY(push_bytes(stack, bytes, end ? end - bytes + 1 : part));
        if (end)
            return 0;
        string += part;
    }
}

// Pushes the strings of argv or envp, and the null pointer after them. Returns how many there were.
static long push_user_list(struct stack *stack, uaddr list, bool skip_first)
{
    long count = 0;
    for (; list; list += sizeof(uaddr), skip_first = false) {
        uaddr string;
        TRY(copy_from_user(&string, list, sizeof string));
        if (!string)
            break;
        if (!skip_first) {
            TRY(push_user_string(stack, string));
            count++;
        }
    }
    TRY(push_word(stack, 0));
    return count;
}

// Pushes everything but argc, which it returns.
static long lay_out(struct stack *stack, const struct prefix *prefix, uaddr argv, uaddr envp,
                    const struct image *image)
{
    for (size_t i = prefix->count; i > 0; i--) {
        TRY(push_word(stack, stack->string));
        TRY(push_bytes(stack, prefix->words[i - 1], strlen(prefix->words[i - 1]) + 1));
    }
    long count = push_user_list(stack, argv, prefix->count > 0);
    TRY(count);
    TRY(push_user_list(stack, envp, false));

    const uint32_t auxv[][2] = {
        {AT_PHDR, image->headers}, {AT_PHENT, sizeof(Elf32_Phdr)}, {AT_PHNUM, image->header_count},
        {AT_PAGESZ, PAGE_SIZE},    {AT_ENTRY, image->entry},       {AT_NULL, 0},
    };
    for (size_t i = 0; i < COUNT_OF(auxv); i++) {
        TRY(push_word(stack, auxv[i][0]));
        TRY(push_word(stack, auxv[i][1]));
    }
    return prefix->count + count;
}

// Returns the stack pointer.
static long build_stack(struct image *image, const struct prefix *prefix, uaddr argv, uaddr envp)
{
    struct stack size = {0};
    long argc = lay_out(&size, prefix, argv, envp, image);
    TRY(argc);
    uaddr strings = STACK_TOP - size.string;
    uaddr sp = (strings - size.word - sizeof argc) & -STACK_ALIGNMENT;
    if (STACK_TOP - PAGE_DOWN(sp) > limit_of(RLIMIT_STACK))
        return -E2BIG;
    if (!limit_allows_space(image->space.heap_end, PAGE_DOWN(sp)))
        return -ENOMEM;
    if (!memory_can_spare((STACK_TOP - sp) / PAGE_SIZE))
        return -ENOMEM;

    struct stack stack = {&image->space, sp, strings};
    TRY(push_word(&stack, argc));
    TRY(lay_out(&stack, prefix, argv, envp, image));
    return sp;
}

// Keeps the program's name and the start of its arguments, for ps.
static void record_command(const char *path)
{
    const char *slash = strrchr(path, '/');
    strlcpy(current->name, slash ? slash + 1 : path, sizeof current->name);

    struct {
        uint32_t argc;
        uaddr strings;
    } start;
    copy_from_user(&start, current->registers.sp, sizeof start);
    char *command = current->command;
    size_t size = MIN(sizeof current->command - 1, STACK_TOP - start.strings);
    copy_from_user(command, start.strings, size);
    command[size] = '\0';
    for (size_t length; start.argc > 1 && (length = strlen(command)) < size; start.argc--)
        command[length] = ' ';
}

int exec(const char *path, uaddr argv, uaddr envp)
{
    struct prefix prefix;
    prefix.count = 0;
    struct inode *inode;
    TRY(find_program(path, &prefix, &inode));
    // Programs rely on argv[0], so one is supplied if the caller gave none.
    uaddr first = 0;
    if (argv)
        TRY(copy_from_user(&first, argv, sizeof first));
    if (!first && prefix.count == 0)
        prefix.words[prefix.count++] = path;

    struct image image = {0};
    TRY(space_create(&image.space));
    long result = elf_load(inode, &image);
    if (result == 0)
        result = build_stack(&image, &prefix, argv, envp);
    if (result < 0) {
        space_destroy(&image.space);
        return result;
    }

    space_destroy(&current->space);
    current->space = image.space;
    current->registers = (struct registers){.pc = image.entry, .sp = result};
    current->has_execed = true;
    record_command(path);
    descriptors_close_for_exec();
    signal_reset_for_exec();
    INSTRUCTION("fence.i");
    return 0;
}

long sys_execve(uaddr user_path, uaddr argv, uaddr envp)
{
    char path[PATH_MAX];
    TRY(copy_path_from_user(path, user_path));
    return exec(path, argv, envp);
}
