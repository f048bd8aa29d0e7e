// Loading a static RV32 executable. Whole pages of the file are mapped from the inode's page cache,
// so every run of a program shares its code; a page that is partly zeroes is copied.

#include "fs/fs.h"
#include "proc/proc.h"

#include <elf.h>

#define MAX_SEGMENTS 16

static bool is_executable(const Elf32_Ehdr *header)
{
    return memcmp(header->e_ident, ELFMAG, SELFMAG) == 0 &&
           header->e_ident[EI_CLASS] == ELFCLASS32 && header->e_ident[EI_DATA] == ELFDATA2LSB &&
           header->e_type == ET_EXEC && header->e_machine == EM_RISCV &&
           header->e_phentsize == sizeof(Elf32_Phdr) && header->e_phnum <= MAX_SEGMENTS;
}

static bool fits(uint32_t start, uint32_t size, uint32_t limit)
{
    return start <= limit && size <= limit - start;
}

static int read_exactly(struct inode *inode, void *data, size_t size, uint32_t offset)
{
    long got = inode_read(inode, data, size, offset);
    TRY(got);
    return (size_t)got == size ? 0 : -ENOEXEC;
}

static int load_page(struct inode *inode, const Elf32_Phdr *segment, uaddr address, void **page)
{
    uint32_t offset = address - segment->p_vaddr + segment->p_offset;
    uaddr file_end = segment->p_vaddr + segment->p_filesz;
    if (address + PAGE_SIZE <= file_end || segment->p_memsz == segment->p_filesz)
        return inode_share_page(inode, offset / PAGE_SIZE, page);

    *page = page_take_zeroed();
    if (!*page)
        return -ENOMEM;
    int result = address < file_end ? read_exactly(inode, *page, file_end - address, offset) : 0;
    if (result < 0)
        page_release(*page);
    return result;
}

// Segments must come in order and share no page. Zeroes that end the last one cost nothing until
// they are touched; the heap continues them.
static int load_segment(struct inode *inode, const Elf32_Phdr *segment, struct space *space,
                        bool is_last)
{
    uaddr start = PAGE_DOWN(segment->p_vaddr);
    if (segment->p_filesz > segment->p_memsz ||
        !fits(segment->p_offset, segment->p_filesz, inode->disk.size) ||
        !fits(segment->p_vaddr, segment->p_memsz, HEAP_LIMIT) ||
        (segment->p_vaddr - segment->p_offset) % PAGE_SIZE != 0 ||
        start < MAX(space->heap_end, USER_BOTTOM))
        return -ENOEXEC;

    size_t eager_size = is_last ? segment->p_filesz : segment->p_memsz;
    space->zero_start = PAGE_UP(segment->p_vaddr + eager_size);
    space->heap_start = PAGE_UP(segment->p_vaddr + segment->p_memsz);
    space->heap_end = space->heap_start;
    if (!memory_can_spare((space->zero_start - start) / PAGE_SIZE))
        return -ENOMEM;

    pte_t permissions =
        (segment->p_flags & PF_W ? PTE_W : 0) | (segment->p_flags & PF_X ? PTE_X : 0);
    for (uaddr address = start; address < space->zero_start; address += PAGE_SIZE) {
        void *page;
        TRY(load_page(inode, segment, address, &page));
        TRY(space_map(space, address, page, permissions));
    }
    return 0;
}

static bool is_loaded(const Elf32_Phdr *segment)
{
    return segment->p_type == PT_LOAD && segment->p_memsz > 0;
}

// Fills image->space, which the caller has created and destroys on failure.
int elf_load(struct inode *inode, struct image *image)
{
    Elf32_Ehdr header;
    Elf32_Phdr segments[MAX_SEGMENTS];
    TRY(read_exactly(inode, &header, sizeof header, 0));
    if (!is_executable(&header))
        return -ENOEXEC;
    TRY(read_exactly(inode, segments, header.e_phnum * sizeof segments[0], header.e_phoff));
    const Elf32_Phdr *end = segments + header.e_phnum;

    const Elf32_Phdr *last = NULL;
    bool has_entry = false;
    for (const Elf32_Phdr *segment = segments; segment < end; segment++) {
        if (segment->p_type == PT_INTERP)
            return -ENOEXEC;
        if (!is_loaded(segment))
            continue;
        last = segment;
        has_entry |= header.e_entry - segment->p_vaddr < segment->p_filesz;
        if (header.e_phoff - segment->p_offset < segment->p_filesz) {
            image->headers = segment->p_vaddr + header.e_phoff - segment->p_offset;
            image->header_count = header.e_phnum;
        }
    }
    if (!has_entry)
        return -ENOEXEC;

    image->entry = header.e_entry;
    for (const Elf32_Phdr *segment = segments; segment < end; segment++) {
        if (is_loaded(segment))
            TRY(load_segment(inode, segment, &image->space, segment == last));
    }
    return 0;
}
