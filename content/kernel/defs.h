// Everything that one file of the kernel offers to the others.

#pragma once
#include "file.h"
#include "lib.h"
#include "memlayout.h"
#include "proc.h"
#include "spinlock.h"

// console.c
void consoleinit(void);
int consoleread(int user_dst, uint64 dst, int n);
int consolewrite(int user_src, uint64 src, int n);
void consoleintr(int c);
void consputc(int c);

// exec.c
int exec(const char *name, char **argv);

// file.c
struct file *filealloc(void);
struct file *filedup(struct file *f);
void fileclose(struct file *f);
int fileread(struct file *f, uint64 dst, int n);
int filewrite(struct file *f, uint64 src, int n);

// fs.c
#define BSIZE 1024
void fsinit(void);
int fsopen(struct file *f, const char *name, int flags);
void fsclose(struct file *f);
int fsread(struct file *f, int user_dst, uint64 dst, int n);
int fswrite(struct file *f, int user_src, uint64 src, int n);
int fsmknod(const char *name, int major);
int fsunlink(const char *name);

// kalloc.c
void *kalloc(void);
void kfree(void *page);

// lifecycle.c
void userinit(void);
int fork(void);
NORETURN void exit(int status);
int wait(int *status);
int kill(int pid);
int killed(struct proc *p);

// main.c
int main(void);
NORETURN void poweroff(int status);

// pipe.c
int pipeopen(struct file *reader, struct file *writer);
void pipeclose(struct pipe *pipe, int writer);
int piperead(struct pipe *pipe, uint64 dst, int n);
int pipewrite(struct pipe *pipe, uint64 src, int n);

// plic.c
void plicinit(void);
void plicinithart(void);
int plic_claim(void);
void plic_complete(int irq);

// printf.c
void printf(const char *fmt, ...);
NORETURN void panic(const char *fmt, ...);

// proc.c
struct proc *myproc(void);
NORETURN void scheduler(void);
void sched(void);
void yield(void);
void sleep(void *chan, struct spinlock *lk);
void wakeup(void *chan);
void sleep_locked(void *chan);
void wakeup_locked(void *chan);
void procdump(void);

// spinlock.c
void initlock(struct spinlock *lk, const char *name);
void acquire(struct spinlock *lk);
void release(struct spinlock *lk);
int holding(struct spinlock *lk);
void push_off(void);
void pop_off(void);
void acquiresleep(struct sleeplock *lk);
void releasesleep(struct sleeplock *lk);

// start.c
extern const uint64 timer_interval;

// swtch.S
void swtch(struct context *from, struct context *to);

// syscall.c
void syscall(struct trapframe *tf);

// sysfile.c
int sys_open(uint64 name, int flags);
int sys_close(int fd);
int sys_read(int fd, uint64 dst, int n);
int sys_write(int fd, uint64 src, int n);
int sys_dup(int fd);
int sys_pipe(uint64 fds);
int sys_mknod(uint64 name, int major);
int sys_unlink(uint64 name);

// timervec.S
void timervec(void);

// trap.c
extern uint ticks;
extern struct spinlock tickslock;
int devintr(void);
NORETURN void usertrapret(void);

// uart.c
void uartinit(void);
void uartputc(int c);
void uartputc_sync(int c);
void uartstart(void);
void uartflush(void);
int uartgetc(void);
void uartpause(int paused);
void uartintr(void);

// vectors.S
void kernelvec(void);
void uservec(void);
NORETURN void userret(struct trapframe *tf);

// virtio_disk.c
void virtio_disk_init(void);
void virtio_disk_rw(uint block, void *data, int write);
void virtio_disk_intr(void);

// vm.c
extern pte_t kernel_pagetable[];
void kvminit(void);
void vmswitch(pagetable_t pagetable);
pagetable_t uvmcreate(void);
char *uvmalloc(pagetable_t pagetable, uint64 va, int permissions);
pagetable_t uvmclone(pagetable_t original);
void uvmfree(pagetable_t pagetable);
int uvmcheck(pagetable_t pagetable, uint64 va, int n, int permissions);
int copyout(pagetable_t pagetable, uint64 dst, const void *src, int n);
int copyin(pagetable_t pagetable, void *dst, uint64 src, int n);
int copyinstr(pagetable_t pagetable, char *dst, uint64 src, int size);
int either_copyout(int user_dst, uint64 dst, const void *src, int n);
int either_copyin(void *dst, int user_src, uint64 src, int n);
