// The first process. It opens the console and keeps a shell running on it.

#include "user.h"

// region open-console
// Every other process inherits these three descriptors.
static void open_console(void)
{
  // On a new disk the name does not exist yet. mknod makes a file that holds
  // no data, only the number of a driver.
  while (open("console", O_RDWR) < 0) // 0: standard input
    if (mknod("console", CONSOLE, 0) < 0)
      exit(1);

  dup(0); // 1: standard output
  dup(0); // 2: standard error
}
// endregion

static int start_shell(void)
{
  printf("init: starting the shell\n");
  int pid = fork();
  if (pid == 0) {
    exec("sh", (char *[]){"sh", 0});
    printf("init: cannot run sh\n");
    poweroff(1);
  }
  return pid;
}

int main(void)
{
  open_console();
  for (;;) {
    // Orphans become our children, so wait also clears those away.
    int shell = start_shell();
    while (wait(0) != shell && shell > 0)
      ;
  }
}
