// The size of every table. Assembly includes this file too.

#define NCPU        8    // harts
#define NPROC       16   // processes
#define NOFILE      16   // open files in one process
#define NFILE       64   // open files in all
#define NINODE      64   // files on the disk
#define NDEV        4    // major device numbers
#define MAXARG      32   // arguments to exec
#define KSTACK_SIZE 8192 // bytes in each kernel stack
