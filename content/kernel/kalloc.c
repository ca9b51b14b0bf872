// Hands out RAM a page at a time. Pages that were never used are on no list,
// so booting does not have to touch them.

#include "defs.h"

extern char kernel_end[]; // from kernel.ld

static struct spinlock page_lock = {.name = "pages"}; // protects these two
static char *untouched = kernel_end; // all is free from here to PHYSTOP
static void **returned;              // each such page points to the next

// A page of zeros, or 0 if memory has run out.
void *kalloc(void)
{
  void *page = 0;
  acquire(&page_lock);
  if (returned) {
    page = returned;
    returned = *returned;
  } else if ((uint64)untouched < PHYSTOP) {
    page = untouched;
    untouched += PGSIZE;
  }
  release(&page_lock);
  return page ? memset(page, 0, PGSIZE) : 0;
}

// Like free, it accepts 0.
void kfree(void *page)
{
  if (!page)
    return;
  acquire(&page_lock);
  *(void **)page = returned;
  returned = page;
  release(&page_lock);
}
