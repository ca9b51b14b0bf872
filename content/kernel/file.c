// Open files. This is where a pipe, a file on the disk and a device come to
// look the same.

#include "defs.h"

struct devsw devsw[NDEV];

static struct spinlock file_lock = {.name = "files"}; // protects every refs
static struct file files[NFILE];

struct file *filealloc(void)
{
  struct file *found = 0;
  acquire(&file_lock);
  for (int i = 0; i < NFILE && !found; i++)
    if (files[i].refs == 0)
      found = &files[i];
  if (found)
    *found = (struct file){.refs = 1};
  release(&file_lock);
  return found;
}

struct file *filedup(struct file *f)
{
  acquire(&file_lock);
  f->refs += 1;
  release(&file_lock);
  return f;
}

void fileclose(struct file *f)
{
  acquire(&file_lock);
  struct file was = *f; // once refs is 0, the slot is anyone's
  f->refs -= 1;
  release(&file_lock);

  if (was.refs > 1)
    return;
  if (was.type == FD_PIPE)
    pipeclose(was.pipe, was.writable);
  else
    fsclose(&was);
}

// region fileread
int fileread(struct file *f, uint64 dst, int n)
{
  if (f->type == FD_PIPE)
    return piperead(f->pipe, dst, n);
  if (f->type == FD_INODE)
    return fsread(f, 1, dst, n);

  struct devsw *driver = &devsw[f->major];
  return driver->read ? driver->read(1, dst, n) : -1;
}
// endregion

// region filewrite
int filewrite(struct file *f, uint64 src, int n)
{
  if (f->type == FD_PIPE)
    return pipewrite(f->pipe, src, n);
  if (f->type == FD_INODE)
    return fswrite(f, 1, src, n);

  struct devsw *driver = &devsw[f->major];
  return driver->write ? driver->write(1, src, n) : -1;
}
// endregion
