#define CTRL_D 4

#define FINISHER  (*(volatile unsigned int *)0x100000)
#define POWER_OFF 0x5555

void uartinit(void);
void uartputc(int c);
int uartgetc(void);
void uartflush(void);

static void print(const char *s)
{
  while (*s)
    uartputc(*s++);
}

// region main
int main(void)
{
  uartinit();

  print("Hello from a driver that keeps an eye on the wire.\n");
  print("Each byte leaves when LSR says that it may.\n");
  print("Type something: ");

  for (int c = uartgetc(); c != CTRL_D; c = uartgetc())
    uartputc(c == '\r' ? '\n' : c);

  print("\nbye\n");
  uartflush();
  FINISHER = POWER_OFF;
  return 0;
}
// endregion
