// ls: lists the disk's one directory.

#include "user.h"

int main(void)
{
  int fd = open(".", O_RDONLY);
  struct dirent entry;
  while (read(fd, &entry, sizeof(entry)) == sizeof(entry)) {
    if (entry.type == T_FILE)
      printf("%-12s %5d\n", entry.name, entry.size);
    if (entry.type == T_DEVICE)
      printf("%-12s device %d\n", entry.name, entry.major);
  }
  return 0;
}
