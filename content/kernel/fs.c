// A flat file system. Block 0 describes the disk, one directory follows, and
// each entry of it owns a fixed run of blocks. So nothing is ever allocated
// but an entry, and every write goes straight to the disk.

#include "defs.h"

#define FS_MAGIC   0x53465254 // "TRFS"
#define FS_VERSION 1
#define DIRECTORY  (-1) // the inum of "."

// Protects all below. Its holder waits for the disk, so it is a sleeplock.
static struct sleeplock fs_lock = {.guard.name = "fs"};

static struct {
  uint32 magic, version, blocks, entries, dirstart, datastart, fileblocks;
} super;

static struct dirent directory[NINODE];
static int opens[NINODE]; // an entry is not reused while a file is open on it

// The block that was used last.
static char buffer[BSIZE] __attribute__((aligned(8)));
static uint buffered = -1;

static void load(uint block)
{
  if (block != buffered)
    virtio_disk_rw(block, buffer, 0);
  buffered = block;
}

// Moves n bytes between memory and the disk, starting offset bytes after the
// start of block first. Returns how many it moved.
static int transfer(uint first, uint offset, int user, uint64 address, int n,
                    int write)
{
  int done = 0;
  while (done < n) {
    uint at = (offset + done) % BSIZE;
    int step = MIN(n - done, (int)(BSIZE - at));
    load(first + (offset + done) / BSIZE);
    if (write ? either_copyin(buffer + at, user, address + done, step)
              : either_copyout(user, address + done, buffer + at, step))
      break;
    if (write)
      virtio_disk_rw(buffered, buffer, 1);
    done += step;
  }
  return done;
}

static void save_entry(int inum)
{
  int size = sizeof(struct dirent);
  transfer(super.dirstart, inum * size, 0, (uint64)&directory[inum], size, 1);
}

static uint directory_size(void)
{
  return super.entries * sizeof(struct dirent);
}

// Runs before there is a second process, so it needs no lock.
void fsinit(void)
{
  transfer(0, 0, 0, (uint64)&super, sizeof(super), 0);
  if (super.magic != FS_MAGIC || super.version != FS_VERSION)
    panic("the disk does not hold this kernel's file system");
  if (super.entries > NINODE)
    panic("the disk has %d entries, but NINODE is %d", super.entries, NINODE);
  transfer(super.dirstart, 0, 0, (uint64)directory, directory_size(), 0);
}

static int lookup(const char *name)
{
  for (uint i = 0; i < super.entries; i++)
    if (directory[i].type != T_FREE && strcmp(name, directory[i].name) == 0)
      return i;
  return -1;
}

static int create(const char *name, int type, int major)
{
  for (uint i = 0; i < super.entries; i++) {
    if (directory[i].type == T_FREE && opens[i] == 0) {
      directory[i] = (struct dirent){.type = type, .major = major};
      safestrcpy(directory[i].name, name, NAME_SIZE);
      save_entry(i);
      return i;
    }
  }
  return -1;
}

static int attach(struct file *f, int inum, int flags)
{
  struct dirent *entry = &directory[inum];
  if (entry->type == T_DEVICE) {
    f->type = FD_DEVICE;
    f->major = entry->major;
    return entry->major < NDEV ? 0 : -1;
  }
  f->type = FD_INODE;
  f->inum = inum;
  opens[inum]++;
  if (f->writable && (flags & O_TRUNC) && entry->size > 0) {
    entry->size = 0;
    save_entry(inum);
  }
  return 0;
}

// Makes the blank file f stand for name.
int fsopen(struct file *f, const char *name, int flags)
{
  f->readable = !(flags & O_WRONLY);
  f->writable = (flags & (O_WRONLY | O_RDWR)) != 0;
  f->append = (flags & O_APPEND) != 0;
  if (strcmp(name, ".") == 0) {
    f->type = FD_INODE;
    f->inum = DIRECTORY;
    return f->writable ? -1 : 0;
  }

  acquiresleep(&fs_lock);
  int inum = lookup(name);
  if (inum < 0 && (flags & O_CREATE))
    inum = create(name, T_FILE, 0);
  int result = inum < 0 ? -1 : attach(f, inum, flags);
  releasesleep(&fs_lock);
  return result;
}

void fsclose(struct file *f)
{
  if (f->type != FD_INODE || f->inum == DIRECTORY)
    return;
  acquiresleep(&fs_lock);
  opens[f->inum]--;
  releasesleep(&fs_lock);
}

static uint first_block(int inum)
{
  if (inum == DIRECTORY)
    return super.dirstart;
  return super.datastart + inum * super.fileblocks;
}

int fsread(struct file *f, int user_dst, uint64 dst, int n)
{
  acquiresleep(&fs_lock);
  uint size = f->inum == DIRECTORY ? directory_size() : directory[f->inum].size;
  n = size > f->offset ? MIN(n, (int)(size - f->offset)) : 0;
  int got = transfer(first_block(f->inum), f->offset, user_dst, dst, n, 0);
  f->offset += got;
  releasesleep(&fs_lock);
  return got;
}

// Writes as much as fits in the file's blocks, and gives -1 if nothing does.
int fswrite(struct file *f, int user_src, uint64 src, int n)
{
  acquiresleep(&fs_lock);
  struct dirent *entry = &directory[f->inum];
  if (f->append || f->offset > entry->size) // someone may have emptied it
    f->offset = entry->size;

  n = MIN(n, (int)(super.fileblocks * BSIZE - f->offset));
  int put = transfer(first_block(f->inum), f->offset, user_src, src, n, 1);
  f->offset += put;
  if (f->offset > entry->size) {
    entry->size = f->offset;
    save_entry(f->inum);
  }
  releasesleep(&fs_lock);
  return put > 0 ? put : -1;
}

int fsmknod(const char *name, int major)
{
  acquiresleep(&fs_lock);
  int taken = strcmp(name, ".") == 0 || lookup(name) >= 0;
  int inum = taken ? -1 : create(name, T_DEVICE, major);
  releasesleep(&fs_lock);
  return inum < 0 ? -1 : 0;
}

// Whoever has the file open can go on using it.
int fsunlink(const char *name)
{
  acquiresleep(&fs_lock);
  int inum = lookup(name);
  if (inum >= 0) {
    directory[inum].type = T_FREE;
    save_entry(inum);
  }
  releasesleep(&fs_lock);
  return inum < 0 ? -1 : 0;
}
