// What files hold: their bytes, the targets of symbolic links, and programs' pages.

#include "fs/fs.h"
#include "mem/mem.h"

#define MAX_CACHED_PAGES (PAGE_SIZE / sizeof(void *))

long inode_read(const struct inode *inode, void *data, size_t size, uint32_t offset)
{
    size = offset < inode->disk.size ? MIN(size, inode->disk.size - offset) : 0;
    for (size_t done = 0; done < size;) {
        size_t start = (offset + done) % block_size;
        size_t part = MIN(size - done, block_size - start);
        uint32_t block = block_of(inode, (offset + done) / block_size);
        if (block == 0)
            memset((char *)data + done, 0, part);
        else
            memcpy((char *)data + done, (const char *)block_read(block) + start, part);
        done += part;
    }
    return fs_call_failed ? -EIO : (long)size;
}

// Whatever lies past the end of the last block must not show when the file grows over it.
void inode_clear_tail(const struct inode *inode)
{
    size_t used = inode->disk.size % block_size;
    uint32_t block = used ? block_of(inode, inode->disk.size / block_size) : 0;
    if (block != 0)
        memset((char *)block_modify(block, METADATA) + used, 0, block_size - used);
}

// Writes within one block, as part of the caller's step.
static int write_part(struct inode *inode, const void *data, size_t size, uint32_t offset)
{
    if (offset > inode->disk.size)
        inode_clear_tail(inode);
    uint32_t block = block_of(inode, offset / block_size);
    char *bytes;
    if (block != 0) {
        bytes = block_modify(block, FILE_DATA);
    } else {
        block = block_add(inode, offset / block_size);
        if (block == 0)
            return -ENOSPC;
        bytes = block_overwrite(block, FILE_DATA);
        if (size < block_size)
            memset(bytes, 0, block_size);
    }
    memcpy(bytes + offset % block_size, data, size);
    inode->disk.size = MAX(inode->disk.size, offset + size);
    inode_modified(inode);
    return 0;
}

long inode_write(struct inode *inode, const void *data, size_t size, uint32_t offset)
{
    if (offset >= MAX_FILE_SIZE)
        return -EFBIG;
    size = MIN(size, MAX_FILE_SIZE - offset);
    inode_drop_pages(inode);
    for (size_t done = 0; done < size;) {
        size_t part = MIN(size - done, block_size - (offset + done) % block_size);
        int result = journal_begin();
        if (result == 0)
            result = write_part(inode, (const char *)data + done, part, offset + done);
        if (result < 0)
            return done > 0 ? (long)done : result;
        done += part;
    }
    return size;
}

// Devices and short links keep something else where the block numbers would be.
bool inode_has_blocks(const struct inode *inode)
{
    if (S_ISLNK(inode->disk.mode))
        return inode->disk.sectors > (inode->disk.attribute_block ? block_size / SECTOR_UNIT : 0);
    return S_ISREG(inode->disk.mode) || S_ISDIR(inode->disk.mode);
}

// Another system may have made a file that off_t cannot measure. It can only be removed.
bool inode_is_too_large(const struct inode *inode)
{
    return S_ISREG(inode->disk.mode) && (inode->disk.size_high || inode->disk.size > MAX_FILE_SIZE);
}

// Returns the length. The target is not terminated.
long symlink_read(const struct inode *inode, char target[PATH_MAX])
{
    if (inode_has_blocks(inode))
        return inode_read(inode, target, PATH_MAX - 1, 0);
    size_t length = MIN(inode->disk.size, sizeof inode->disk.short_link);
    memcpy(target, inode->disk.short_link, length);
    return length;
}

int symlink_write(struct inode *inode, const char *target)
{
    size_t length = strlen(target);
    if (length >= block_size)
        return -ENAMETOOLONG;
    if (length >= sizeof inode->disk.short_link)
        return write_part(inode, target, length, 0);
    memcpy(inode->disk.short_link, target, length);
    inode->disk.size = length;
    return 0;
}

// Gives the caller a use of one page of the file. The inode keeps the first 4 MiB until the file
// changes; programs that are running keep the pages they have.
int inode_share_page(struct inode *inode, uint32_t index, void **page)
{
    if (!inode->pages)
        inode->pages = page_take_zeroed();
    void **cached = inode->pages && index < MAX_CACHED_PAGES ? &inode->pages[index] : NULL;
    *page = cached ? *cached : NULL;
    if (!*page) {
        *page = page_take();
        long got = *page ? inode_read(inode, *page, PAGE_SIZE, index * PAGE_SIZE) : -ENOMEM;
        if (got < 0) {
            page_release(*page);
            return got;
        }
        memset((char *)*page + got, 0, PAGE_SIZE - got);
    }
    if (cached) {
        *cached = *page;
        page_share(*page);
    }
    return 0;
}

void inode_drop_pages(struct inode *inode)
{
    if (!inode->pages)
        return;
    for (size_t i = 0; i < MAX_CACHED_PAGES; i++)
        page_release(inode->pages[i]);
    page_release(inode->pages);
    inode->pages = NULL;
}
