// A pipe is a ring like the UART's, with a process at both ends.

#include "defs.h"

#define PIPE_SIZE 512

struct pipe {
  struct spinlock lock; // protects the rest
  char buf[PIPE_SIZE];
  uint64 r, w;
  int ends; // how many of the two are open
};

int pipeopen(struct file *reader, struct file *writer)
{
  struct pipe *pipe = kalloc();
  if (!pipe)
    return -1;
  initlock(&pipe->lock, "pipe");
  pipe->ends = 2;
  reader->type = writer->type = FD_PIPE;
  reader->pipe = writer->pipe = pipe;
  reader->readable = writer->writable = 1;
  return 0;
}

void pipeclose(struct pipe *pipe, int writer)
{
  acquire(&pipe->lock);
  int ends = --pipe->ends;
  wakeup(writer ? &pipe->r : &pipe->w); // the other end must stop waiting
  release(&pipe->lock);
  if (ends == 0)
    kfree(pipe);
}

static int worth_waiting(struct pipe *pipe)
{
  return pipe->ends == 2 && !killed(myproc());
}

// Gives what is there, or 0 once the pipe is empty and has no writer.
int piperead(struct pipe *pipe, uint64 dst, int n)
{
  acquire(&pipe->lock);
  while (pipe->r == pipe->w && worth_waiting(pipe))
    sleep(&pipe->r, &pipe->lock);

  int got = 0;
  while (got < n && pipe->r < pipe->w) {
    int at = pipe->r % PIPE_SIZE, waiting = pipe->w - pipe->r;
    int step = MIN(n - got, MIN(waiting, PIPE_SIZE - at));
    if (either_copyout(1, dst + got, pipe->buf + at, step) < 0)
      break;
    pipe->r += step;
    got += step;
  }
  wakeup(&pipe->w);
  release(&pipe->lock);
  return got;
}

// Writes all n bytes, or gives -1 if the reader goes away first.
int pipewrite(struct pipe *pipe, uint64 src, int n)
{
  int sent = 0;
  acquire(&pipe->lock);
  while (sent < n && worth_waiting(pipe)) {
    int at = pipe->w % PIPE_SIZE, room = PIPE_SIZE - (pipe->w - pipe->r);
    int step = MIN(n - sent, MIN(room, PIPE_SIZE - at));
    if (either_copyin(pipe->buf + at, 1, src + sent, step) < 0)
      break;
    pipe->w += step;
    sent += step;
    wakeup(&pipe->r);
    if (room == 0)
      sleep(&pipe->w, &pipe->lock);
  }
  release(&pipe->lock);
  return sent == n ? n : -1;
}
