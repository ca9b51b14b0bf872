// The console turns the UART's bytes into lines that can be edited, and lets
// processes read and write them as a file.

#include "defs.h"

#define CTRL(letter) ((letter) & 0x1f)
#define DELETE       0x7f // what most terminals send for Backspace

// region cons
#define INPUT_BUF_SIZE 128

// Typed bytes wait here. The indices only grow, and r <= w <= e.
// Readers and the interrupt handler meet here, so the lock protects it all.
struct {
  struct spinlock lock;
  char buf[INPUT_BUF_SIZE];
  uint64 r; // from r to w: finished lines, ready to be read
  uint64 w; // from w to e: the line being typed, which can still change
  uint64 e;
} cons;
// endregion

// region consoleinit
void consoleinit(void)
{
  // From now on, read and write on a CONSOLE device file come to this driver.
  struct devsw *device = &devsw[CONSOLE];
  device->read = consoleread;
  device->write = consolewrite;

  initlock(&cons.lock, "cons");
  uartinit();
}
// endregion

// Shows a byte at once, without sleeping.
void consputc(int c)
{
  uartputc_sync(c);
}

static int ring_full(void)
{
  return cons.e >= cons.r + INPUT_BUF_SIZE;
}

// region consolewrite
// write() on the console. It returns when the bytes are queued, which may be
// long before they are sent.
int consolewrite(int user_src, uint64 src, int n)
{
  int sent = 0;
  char c;
  while (sent < n && either_copyin(&c, user_src, src + sent, 1) == 0) {
    uartputc(c);
    sent++;
  }
  return sent;
}
// endregion

// region consoleread
// read() on the console: waits for a line, and gives up to n bytes of it.
int consoleread(int user_dst, uint64 dst, int n)
{
  acquire(&cons.lock);
  while (cons.r >= cons.w && !killed(myproc()))
    sleep(&cons.r, &cons.lock);

  int got = 0;
  char c = 0;
  while (got < n && c != '\n' && cons.r < cons.w) {
    c = cons.buf[cons.r % INPUT_BUF_SIZE];
    if (c == CTRL('D')) {
      if (got == 0)
        cons.r++; // end of file is a read of its own, which gives 0 bytes
      break;
    }
    if (either_copyout(user_dst, dst + got, &c, 1) < 0)
      break;
    cons.r++;
    got++;
  }

  uartpause(ring_full());
  release(&cons.lock);
  return got;
}
// endregion

// region erase
// Takes back the last character of the line being typed, on the screen too.
static void erase(void)
{
  // In UTF-8, bytes of the form 10xxxxxx continue a character.
  int bytes = 1;
  while (--cons.e > cons.w && cons.buf[cons.e % INPUT_BUF_SIZE] >> 6 == 2)
    bytes++;

  // Long characters, such as Chinese ones, are mostly two columns wide.
  for (const char *s = bytes > 2 ? "\b\b  \b\b" : "\b \b"; *s; s++)
    consputc(*s);
}
// endregion

// region consoleintr
// uartintr calls this with each byte typed. It runs on top of whatever the
// hart was doing, so it must not sleep or rely on the current process.
void consoleintr(int c)
{
  acquire(&cons.lock);
  int finished = 0;

  if (c == CTRL('P')) {
    procdump();
  } else if (c == CTRL('U')) {
    while (cons.e > cons.w)
      erase();
  } else if (c == '\b' || c == DELETE) {
    if (cons.e > cons.w)
      erase();
  } else if (c == CTRL('D') && cons.e > cons.w) {
    finished = 1; // hand over the line as it is, with no newline
  } else if (!ring_full()) {
    if (c == '\r')
      c = '\n';
    cons.buf[cons.e++ % INPUT_BUF_SIZE] = c;
    if (c != CTRL('D'))
      consputc(c); // echo
    finished = c == '\n' || c == CTRL('D');
  }

  // A line that fills the whole ring cannot wait for its end.
  if (finished || cons.e - cons.w == INPUT_BUF_SIZE) {
    cons.w = cons.e;
    wakeup(&cons.r);
  }

  uartpause(ring_full());
  release(&cons.lock);
}
// endregion
