// System call numbers. A program puts one in a7, and runs ecall.

#define SYS_fork     1
#define SYS_exec     2
#define SYS_exit     3
#define SYS_wait     4
#define SYS_kill     5
#define SYS_getpid   6
#define SYS_sleep    7
#define SYS_uptime   8
#define SYS_poweroff 9
#define SYS_open     10
#define SYS_close    11
#define SYS_read     12
#define SYS_write    13
#define SYS_dup      14
#define SYS_pipe     15
#define SYS_mknod    16
#define SYS_unlink   17
