// A user program that tries every system call of the book's kernel, rightly and wrongly.
// It prints "ok NAME" for each group, and the line of each check that fails.

#include "../memlayout.h"
#include "../param.h"
#include "user.h"

#define CHECK(condition) ((condition) ? 0 : fail(__LINE__))

static char big[5000], back[5000];

static int fail(int line)
{
  printf("the check at line %d failed\n", line);
  exit(1);
}

static int status_of(int pid)
{
  int status;
  CHECK(pid > 0 && wait(&status) == pid);
  return status;
}

static int holds(const char *name, const char *text)
{
  int fd = open(name, O_RDONLY), n = read(fd, back, sizeof(back));
  close(fd);
  return n == (int)strlen(text) && memcmp(back, text, n) == 0;
}

static void store(const char *name, int flags, const char *text)
{
  int fd = open(name, O_WRONLY | flags), n = strlen(text);
  CHECK(write(fd, text, n) == n && close(fd) == 0);
}

static void processes(void)
{
  int me = getpid(), pid = fork();
  if (pid == 0) {
    big[0] = 1;
    exit(getpid() - me);
  }
  CHECK(status_of(pid) == pid - me && big[0] == 0);
  CHECK(wait(0) == -1);
}

static void full_table(void)
{
  int ends[2], children = 0, pid;
  pipe(ends);
  while ((pid = fork()) > 0)
    children++;
  close(ends[1]);
  if (pid == 0)
    exit(read(ends[0], back, 1));
  CHECK(children == NPROC - 4); // init, sh, main and this group
  while (wait(0) > 0)
    children--;
  CHECK(children == 0);
}

static void programs(void)
{
  int pid = fork();
  if (pid == 0) {
    close(1);
    open("out", O_WRONLY | O_CREATE);
    exec("echo", (char *[]){"echo", "two words", "", "x", 0});
  }
  CHECK(status_of(pid) == 0 && holds("out", "two words  x\n"));

  char *argv[MAXARG + 2] = {"echo"};
  CHECK(exec("missing", argv) == -1 && exec("README", argv) == -1);
  CHECK(exec("console", argv) == -1 && exec(".", argv) == -1);

  int from = open("echo", O_RDONLY), to = open("out", O_WRONLY | O_TRUNC);
  CHECK(write(to, big, read(from, big, 300)) == 300);
  CHECK(exec("out", argv) == -1); // cut short
  for (int i = 0; i <= MAXARG; i++)
    argv[i] = "x";
  CHECK(exec("echo", argv) == -1 && unlink("out") == 0);
}

static void killing(void)
{
  int ends[2];
  pipe(ends);
  for (int how = 0; how < 5; how++) {
    int pid = fork();
    while (pid == 0) {
      if (how == 1)
        sleep(100000);
      if (how == 2)
        read(0, back, 1);
      if (how == 3)
        read(ends[0], back, 1);
      if (how == 4)
        write(ends[1], big, sizeof(big));
    }
    sleep(1);
    CHECK(kill(pid) == 0 && status_of(pid) == -1 && kill(pid) == -1);
  }
  CHECK(kill(1) == -1 && kill(0) == -1);
}

static void time(void)
{
  int before = uptime();
  CHECK(sleep(3) == 0 && uptime() >= before + 3);
  CHECK(sleep(0) == 0 && sleep(-1) == -1);
}

static void files(void)
{
  CHECK(open("f", O_RDONLY) == -1 && open("", O_CREATE) == -1);
  CHECK(open("a-name-of-24-characters.", O_CREATE) == -1);
  store("f", O_CREATE, "hello");
  store("f", 0, "J");
  store("f", O_APPEND, "!");
  CHECK(holds("f", "Jello!"));
  store("f", O_TRUNC, "hi");
  CHECK(holds("f", "hi"));

  // An open file outlives its name, and a new file does not take its place.
  int fd = open("f", O_RDONLY);
  CHECK(write(fd, "x", 1) == -1 && unlink("f") == 0 && unlink("f") == -1);
  store("g", O_CREATE, "other");
  CHECK(read(fd, back, 9) == 2 && memcmp(back, "hi", 2) == 0);
  CHECK(read(fd, back, 9) == 0 && unlink("g") == 0);
  CHECK(open(".", O_RDWR) == -1);
}

static void fill(void)
{
  for (uint i = 0; i < sizeof(big); i++)
    big[i] = i % 251;
}

static void full_file(void)
{
  fill();
  int fd = open("f", O_WRONLY | O_CREATE), total = 0;
  for (int n; (n = write(fd, big, sizeof(big))) > 0;)
    total += n;
  CHECK(total == 32 * 1024 && read(fd, back, 1) == -1);
  fd = open("f", O_RDONLY);
  for (int n; (n = read(fd, back, sizeof(back))) > 0; total -= n)
    CHECK(memcmp(back, big, n) == 0);
  CHECK(total == 0 && unlink("f") == 0);
}

static void full_directory(void)
{
  char name[] = "file-?";
  int fd;
  for (name[5] = '0'; (fd = open(name, O_CREATE)) >= 0; name[5]++)
    close(fd);
  CHECK(name[5] > '9' && mknod(name, CONSOLE, 0) == -1);
  while (name[5]-- > '0')
    CHECK(unlink(name) == 0);
}

static void descriptors(void)
{
  int fd = open("README", O_RDONLY), copy = dup(fd), ends[2];
  CHECK(fd == 3 && copy == 4);
  CHECK(read(fd, back, 5) == 5 && close(fd) == 0 && close(fd) == -1);
  CHECK(read(copy, back, 2) == 2 && memcmp(back, "is", 2) == 0);
  CHECK(dup(-1) == -1 && dup(NOFILE) == -1 && read(fd, back, 1) == -1);
  while (dup(0) >= 0)
    ;
  CHECK(open("README", O_RDONLY) == -1);
  CHECK(close(NOFILE - 1) == 0 && pipe(ends) == -1 && dup(0) == NOFILE - 1);
}

static void devices(void)
{
  CHECK(mknod("tty", CONSOLE, 0) == 0 && mknod("tty", CONSOLE, 0) == -1);
  store("tty", 0, "through tty\n");
  CHECK(mknod("none", NDEV, 0) == -1 && mknod("none", 2, 0) == 0);
  int fd = open("none", O_RDWR);
  CHECK(fd >= 0 && read(fd, back, 1) == -1 && write(fd, "x", 1) == -1);
  CHECK(unlink("tty") == 0 && unlink("none") == 0);
}

static void pipes(void)
{
  fill();
  int ends[2], total = 0;
  CHECK(pipe(ends) == 0);
  int pid = fork();
  if (pid == 0)
    exit(write(ends[1], big, sizeof(big)));
  close(ends[1]);
  for (int n; (n = read(ends[0], back + total, MIN(77, 5000 - total))) > 0;)
    total += n;
  CHECK(total == 5000 && memcmp(back, big, total) == 0);
  CHECK(read(ends[0], back, 1) == 0 && status_of(pid) == 5000);
  CHECK(pipe(ends) == 0 && close(ends[0]) == 0 && write(ends[1], "x", 1) == -1);
}

static void bad_pointers(void)
{
  long addresses[] = {0, UART0, KERNBASE, USERSTACK - 4096, USERTOP, -1};
  for (uint i = 0; i < NELEM(addresses); i++) {
    void *bad = (void *)addresses[i];
    CHECK(read(0, bad, 1) == -1 && write(1, bad, 1) == -1);
    CHECK(open(bad, O_CREATE) == -1 && unlink(bad) == -1 && mknod(bad, 1, 0) == -1);
    CHECK(pipe(bad) == -1 && exec(bad, (char *[]){0}) == -1 && exec("echo", bad) == -1);
    CHECK(!bad || exec("echo", (char *[]){bad, 0}) == -1);
  }
  CHECK(read(0, (void *)USERBASE, 1) == -1); // code is read-only
  CHECK(write(1, (void *)(USERTOP - 1), 2) == -1 && write(1, big, -1) == -1);
  CHECK(dup(0) == 3); // no failure kept a descriptor

  int pid = fork();
  if (pid == 0)
    exit(7);
  CHECK(wait((int *)KERNBASE) == -1 && status_of(pid) == 7);

  long result;
  asm volatile("li a7, 999\n ecall\n mv %0, a0" : "=r"(result) : : "a0", "a7");
  CHECK(result == -1);
}

static void formats(void)
{
  printf("%d %u %x %ld %p|%4d|%-4s|%04d|%c%%\n", -5, -1, 255, -(1L << 40), big - big + 16, 7, "ab", -7, 'z');
}

int main(void)
{
#define GROUP(name) {#name, name}
  static const struct {
    const char *name;
    void (*run)(void);
  } groups[] = {
    GROUP(processes), GROUP(full_table), GROUP(programs), GROUP(killing), GROUP(time),
    GROUP(files), GROUP(full_file), GROUP(full_directory), GROUP(descriptors),
    GROUP(devices), GROUP(pipes), GROUP(bad_pointers), GROUP(formats),
  };
  for (uint i = 0; i < NELEM(groups); i++) {
    int pid = fork();
    if (pid == 0) {
      groups[i].run();
      exit(0);
    }
    printf("%s %s\n", status_of(pid) == 0 ? "ok" : "FAILED", groups[i].name);
  }
  return 0;
}
