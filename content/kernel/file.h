#pragma once
#include "abi.h"
#include "param.h"

// One for each successful open. dup and fork share it.
struct file {
  int refs; // descriptors that name it; 0 if this slot is free
  enum { FD_NONE, FD_PIPE, FD_INODE, FD_DEVICE } type;
  char readable, writable, append;
  int major;         // FD_DEVICE
  struct pipe *pipe; // FD_PIPE
  int inum;          // FD_INODE: its place in the directory
  uint offset;       // FD_INODE: protected by fs_lock
};

// region devsw
// How read and write find a driver: by the major number of the device file.
// user says whether address belongs to the process or to the kernel.
struct devsw {
  int (*read)(int user, uint64 address, int n);
  int (*write)(int user, uint64 address, int n);
};

extern struct devsw devsw[NDEV];
// endregion
