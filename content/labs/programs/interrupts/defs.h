// console.c
void consoleintr(int c);
int consolegetc(void);
void consoleputs(const char *s);

// kernelvec.S
void kernelvec(void);

// main.c
int main(void);
void poweroff(int status);

// plic.c
void plicinit(void);
int plic_claim(void);
void plic_complete(int irq);

// uart.c
void uartinit(void);
void uartputc(int c);
void uartstart(void);
void uartflush(void);
void uartintr(void);
