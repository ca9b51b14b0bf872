// All that a program can call.

#pragma once
#include "../abi.h"
#include "../lib.h"

// System calls. Each gives -1 if it fails.
int fork(void);
int exec(const char *name, char **argv);
NORETURN void exit(int status);
int wait(int *status);
int kill(int pid);
int getpid(void);
int sleep(int ticks);
int uptime(void);
NORETURN void poweroff(int status);
int open(const char *name, int flags);
int close(int fd);
int read(int fd, void *buffer, int n);
int write(int fd, const void *buffer, int n);
int dup(int fd);
int pipe(int fds[2]);
int mknod(const char *name, int major, int minor); // minor is not used
int unlink(const char *name);

// stdio.c
int printf(const char *fmt, ...);
int fprintf(int fd, const char *fmt, ...);

// ulib.c
#define LINE_SIZE 512

struct reader {
  int fd, at, end;
  char buffer[LINE_SIZE];
};

int readline(struct reader *in, char *line);
int number(const char *program, const char *text);
int each_input(const char *program, char **names, int (*use)(int fd));
