// What the kernel and its programs agree on about files.

#pragma once
#include "types.h"

#define O_RDONLY 0x000
#define O_WRONLY 0x001
#define O_RDWR   0x002
#define O_CREATE 0x200 // make the file if there is none
#define O_TRUNC  0x400 // empty it
#define O_APPEND 0x800 // always write at its end

#define CONSOLE 1 // a major device number: an index into devsw

#define NAME_SIZE 24 // with the final NUL

enum { T_FREE = 0, T_FILE = 2, T_DEVICE = 3 };

// An entry of the disk's one directory. Reading "." gives them all.
struct dirent {
  uint16 type;
  uint16 major;
  uint32 size;
  char name[NAME_SIZE];
};
