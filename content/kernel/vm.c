// Sv39 page tables. An entry of the top level covers a gigabyte, and only
// three are used: devices, the process, and RAM. The first and last are the
// same in every table and closed to user mode, so a trap changes no table.

#include "defs.h"

#define GIGABYTE(address) ((address) >> 30)
#define USER_PAGES        ((USERTOP - USERBASE) / PGSIZE)
#define PERMISSIONS       (PTE_R | PTE_W | PTE_X)

pte_t kernel_pagetable[PGSIZE / sizeof(pte_t)] __attribute__((aligned(PGSIZE)));

static pte_t make_pte(void *page, int flags)
{
  return (uint64)page / PGSIZE << 10 | flags | PTE_V;
}

// The page that an entry points to, or 0 for an empty entry.
static void *page_of(pte_t pte)
{
  return (void *)((pte >> 10) * PGSIZE);
}

void kvminit(void)
{
  int data = PTE_R | PTE_W | PTE_A | PTE_D;
  void *ram = (void *)KERNBASE;
  kernel_pagetable[GIGABYTE(UART0)] = make_pte(0, data);
  kernel_pagetable[GIGABYTE(KERNBASE)] = make_pte(ram, data | PTE_X);
}

// The fences make this hart forget the last table's addresses and code.
void vmswitch(pagetable_t pagetable)
{
  csr_write(satp, SATP_SV39 | (uint64)pagetable / PGSIZE);
  asm volatile("sfence.vma\n fence.i" : : : "memory");
}

static pte_t *middle_table(pagetable_t pagetable)
{
  return page_of(pagetable[GIGABYTE(USERBASE)]);
}

// The table with one entry for each page from USERBASE to USERTOP.
static pte_t *leaf_table(pagetable_t pagetable)
{
  return page_of(middle_table(pagetable)[0]);
}

// The table of a process that has no memory yet, or 0.
pagetable_t uvmcreate(void)
{
  pte_t *top = kalloc(), *middle = kalloc(), *leaf = kalloc();
  if (!top || !middle || !leaf) {
    kfree(top);
    kfree(middle);
    kfree(leaf);
    return 0;
  }
  top[GIGABYTE(UART0)] = kernel_pagetable[GIGABYTE(UART0)];
  top[GIGABYTE(KERNBASE)] = kernel_pagetable[GIGABYTE(KERNBASE)];
  top[GIGABYTE(USERBASE)] = make_pte(middle, 0);
  middle[0] = make_pte(leaf, 0);
  return top;
}

static pte_t *user_pte(pagetable_t pagetable, uint64 va)
{
  uint64 index = (va - USERBASE) / PGSIZE;
  return index < USER_PAGES ? &leaf_table(pagetable)[index] : 0;
}

// Sees that the process has a page at va, and returns that page, or 0.
char *uvmalloc(pagetable_t pagetable, uint64 va, int permissions)
{
  pte_t *pte = user_pte(pagetable, va);
  if (!pte)
    return 0;
  char *page = *pte ? page_of(*pte) : kalloc();
  if (page)
    *pte |= make_pte(page, permissions | PTE_U | PTE_A | PTE_D);
  return page;
}

// A table with a copy of every user page, or 0.
pagetable_t uvmclone(pagetable_t original)
{
  pagetable_t copy = uvmcreate();
  pte_t *leaf = leaf_table(original);
  for (int i = 0; copy && i < USER_PAGES; i++) {
    if (!leaf[i])
      continue;
    char *page = uvmalloc(copy, USERBASE + i * PGSIZE, leaf[i] & PERMISSIONS);
    if (!page) {
      uvmfree(copy);
      return 0;
    }
    memcpy(page, page_of(leaf[i]), PGSIZE);
  }
  return copy;
}

void uvmfree(pagetable_t pagetable)
{
  pte_t *leaf = leaf_table(pagetable);
  for (int i = 0; i < USER_PAGES; i++)
    if (leaf[i])
      kfree(page_of(leaf[i]));
  kfree(leaf);
  kfree(middle_table(pagetable));
  kfree(pagetable);
}

// Where the kernel finds the user's byte at va, or 0 if the process itself
// would not be allowed to use it that way.
static char *translate(pagetable_t pagetable, uint64 va, int permissions)
{
  pte_t *pte = user_pte(pagetable, va);
  if (!pte || (*pte & permissions) != (pte_t)permissions)
    return 0;
  return (char *)page_of(*pte) + va % PGSIZE;
}

// From here on, a bad user address gives -1.

int uvmcheck(pagetable_t pagetable, uint64 va, int n, int permissions)
{
  for (long left = n; left > 0; va += PGSIZE - va % PGSIZE) {
    if (!translate(pagetable, va, permissions))
      return -1;
    left -= PGSIZE - va % PGSIZE;
  }
  return n < 0 ? -1 : 0;
}

// Pages that are neighbours for the process need not be neighbours in RAM.
static int copy(pagetable_t pagetable, uint64 va, char *kernel, int n, int out)
{
  for (int done = 0, step; done < n; done += step, va += step) {
    char *user = translate(pagetable, va, out ? PTE_W : PTE_R);
    if (!user)
      return -1;
    step = MIN(n - done, (int)(PGSIZE - va % PGSIZE));
    memcpy(out ? user : kernel + done, out ? kernel + done : user, step);
  }
  return 0;
}

int copyout(pagetable_t pagetable, uint64 dst, const void *src, int n)
{
  return copy(pagetable, dst, (char *)src, n, 1);
}

int copyin(pagetable_t pagetable, void *dst, uint64 src, int n)
{
  return copy(pagetable, src, dst, n, 0);
}

// Returns the string's length, or -1 if it does not fit in size bytes.
int copyinstr(pagetable_t pagetable, char *dst, uint64 src, int size)
{
  for (int i = 0; i < size && copyin(pagetable, dst + i, src + i, 1) == 0; i++)
    if (dst[i] == 0)
      return i;
  return -1;
}

// For code that serves both the current process and the kernel itself.
int either_copyout(int user_dst, uint64 dst, const void *src, int n)
{
  if (!user_dst)
    memcpy((void *)dst, src, n);
  return user_dst ? copyout(myproc()->pagetable, dst, src, n) : 0;
}

int either_copyin(void *dst, int user_src, uint64 src, int n)
{
  if (!user_src)
    memcpy(dst, (void *)src, n);
  return user_src ? copyin(myproc()->pagetable, dst, src, n) : 0;
}
