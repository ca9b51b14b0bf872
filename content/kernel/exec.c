// Replaces the memory of a process with a program from the disk.

#include "defs.h"

#define ELF_MAGIC    0x464c457f // "\x7fELF"
#define ELF_RISCV    243
#define SEGMENT_LOAD 1
#define SEGMENT_X    1
#define SEGMENT_W    2

struct elf_header {
  uint32 magic;
  uint8 ident[12];
  uint16 type, machine;
  uint32 version;
  uint64 entry, phoff, shoff;
  uint32 flags;
  uint16 ehsize, phentsize, phnum;
};

struct elf_segment {
  uint32 type, flags;
  uint64 offset, vaddr, paddr, filesz, memsz, align;
};

// In this file, the static functions return whether they succeeded.

static int read_at(struct file *f, uint64 offset, void *dst, int n)
{
  f->offset = offset;
  return f->offset == offset && fsread(f, 0, (uint64)dst, n) == n;
}

static int load_segment(pagetable_t memory, struct file *f,
                        struct elf_segment *s)
{
  int permissions = PTE_R;
  permissions |= s->flags & SEGMENT_W ? PTE_W : 0;
  permissions |= s->flags & SEGMENT_X ? PTE_X : 0;

  for (uint64 done = 0, step; done < s->memsz; done += step) {
    uint64 va = s->vaddr + done;
    step = MIN(s->memsz - done, PGSIZE - va % PGSIZE);
    char *page = va < USERSTACK ? uvmalloc(memory, va, permissions) : 0;
    if (!page)
      return 0;

    // What the file does not supply stays zero.
    int stored = done < s->filesz ? MIN(step, s->filesz - done) : 0;
    if (!read_at(f, s->offset + done, page + va % PGSIZE, stored))
      return 0;
  }
  return 1;
}

static int load_program(pagetable_t memory, struct file *f, uint64 *entry)
{
  struct elf_header elf;
  if (f->type != FD_INODE || !read_at(f, 0, &elf, sizeof(elf)) ||
      elf.magic != ELF_MAGIC || elf.machine != ELF_RISCV)
    return 0;

  for (int i = 0; i < elf.phnum; i++) {
    struct elf_segment s;
    if (!read_at(f, elf.phoff + i * sizeof(s), &s, sizeof(s)))
      return 0;
    if (s.type == SEGMENT_LOAD && !load_segment(memory, f, &s))
      return 0;
  }
  *entry = elf.entry;
  return 1;
}

// Makes the stack, with the arguments at its top, and sets up main's call.
static int load_arguments(pagetable_t memory, char **argv, struct trapframe *tf)
{
  for (uint64 va = USERSTACK; va < USERTOP; va += PGSIZE)
    if (!uvmalloc(memory, va, PTE_R | PTE_W))
      return 0;

  uint64 pointers[MAXARG + 1], top = USERTOP;
  int argc = 0;
  for (; argv[argc]; argc++) {
    int size = strlen(argv[argc]) + 1;
    pointers[argc] = top -= size;
    if (copyout(memory, top, argv[argc], size) < 0)
      return 0;
  }
  pointers[argc] = 0;

  int size = (argc + 1) * sizeof(uint64);
  tf->a0 = argc;
  tf->a1 = tf->sp = (top - size) & ~15L;
  return copyout(memory, tf->sp, pointers, size) == 0;
}

// Returns argc, or -1 with the process as it was.
int exec(const char *name, char **argv)
{
  struct file f = {0};
  if (fsopen(&f, name, O_RDONLY) < 0)
    return -1;
  struct trapframe registers = {0};
  pagetable_t memory = uvmcreate();
  int loaded = memory && load_program(memory, &f, &registers.epc) &&
               load_arguments(memory, argv, &registers);
  fsclose(&f);

  if (!loaded) {
    if (memory)
      uvmfree(memory);
    return -1;
  }

  struct proc *p = myproc();
  pagetable_t old = p->pagetable;
  p->pagetable = memory;
  vmswitch(memory);
  uvmfree(old);
  *p->trapframe = registers;
  safestrcpy(p->name, name, sizeof(p->name));
  return registers.a0;
}
