// The system calls that deal in file descriptors and names.

#include "defs.h"

static struct file *file_of(int fd)
{
  return fd >= 0 && fd < NOFILE ? myproc()->ofile[fd] : 0;
}

// Gives f the lowest free descriptor. If there is none, it closes f.
static int install(struct file *f)
{
  struct file **table = myproc()->ofile;
  int fd = 0;
  while (fd < NOFILE && table[fd])
    fd++;
  if (fd == NOFILE) {
    fileclose(f);
    return -1;
  }
  table[fd] = f;
  return fd;
}

// A descriptor for a file that is not yet anything, or -1.
static int blank_descriptor(void)
{
  struct file *f = filealloc();
  return f ? install(f) : -1;
}

static int fetch_name(char *name, uint64 user_name)
{
  return copyinstr(myproc()->pagetable, name, user_name, NAME_SIZE) > 0;
}

int sys_open(uint64 user_name, int flags)
{
  char name[NAME_SIZE];
  int fd = fetch_name(name, user_name) ? blank_descriptor() : -1;
  if (fd >= 0 && fsopen(file_of(fd), name, flags) == 0)
    return fd;
  sys_close(fd);
  return -1;
}

int sys_close(int fd)
{
  struct file *f = file_of(fd);
  if (f) {
    myproc()->ofile[fd] = 0;
    fileclose(f);
  }
  return f ? 0 : -1;
}

// The buffer is checked first, so a bad one neither waits nor uses up input.
int sys_read(int fd, uint64 dst, int n)
{
  struct file *f = file_of(fd);
  if (!f || !f->readable || uvmcheck(myproc()->pagetable, dst, n, PTE_W) < 0)
    return -1;
  return n == 0 ? 0 : fileread(f, dst, n);
}

int sys_write(int fd, uint64 src, int n)
{
  struct file *f = file_of(fd);
  if (!f || !f->writable || uvmcheck(myproc()->pagetable, src, n, PTE_R) < 0)
    return -1;
  return n == 0 ? 0 : filewrite(f, src, n);
}

int sys_dup(int fd)
{
  struct file *f = file_of(fd);
  return f ? install(filedup(f)) : -1;
}

int sys_pipe(uint64 user_fds)
{
  int fds[2];
  fds[0] = blank_descriptor();
  fds[1] = blank_descriptor();
  if (fds[0] >= 0 && fds[1] >= 0 &&
      pipeopen(file_of(fds[0]), file_of(fds[1])) == 0 &&
      either_copyout(1, user_fds, fds, sizeof(fds)) == 0)
    return 0;
  sys_close(fds[0]);
  sys_close(fds[1]);
  return -1;
}

int sys_mknod(uint64 user_name, int major)
{
  char name[NAME_SIZE];
  if (major < 0 || major >= NDEV || !fetch_name(name, user_name))
    return -1;
  return fsmknod(name, major);
}

int sys_unlink(uint64 user_name)
{
  char name[NAME_SIZE];
  return fetch_name(name, user_name) ? fsunlink(name) : -1;
}
