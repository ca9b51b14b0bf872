#include "probe.h"

#define VIRTIO(offset) REG32(0x10001000 + (offset))
#define STATUS VIRTIO(0x70)
#define INTERRUPTS VIRTIO(0x60)
#define QUEUE 8
enum { NEXT = 1, WRITE = 2, INDIRECT = 4 };
enum { READ_SECTORS = 0, WRITE_SECTORS = 1, FLUSH = 4 };

struct descriptor { u64 address; u32 length; u16 flags, next; };

// Laid out as version 1 needs, which suits version 2 as well.
static volatile struct {
  struct descriptor table[QUEUE];
  struct { u16 flags, index, ring[QUEUE]; } available;
  struct { u16 flags, index; struct { u32 id, length; } ring[QUEUE]; } used __attribute__((aligned(4096)));
} queue;

static volatile struct { u32 type, reserved; u64 sector; } header;
static volatile struct descriptor indirect[3];
static volatile u8 buffer[1024], status;

static void describe(volatile struct descriptor *at, volatile void *address, u32 length, u16 flags, u16 next) {
  at->address = (u64)address;
  at->length = length;
  at->flags = flags;
  at->next = next;
}

static u64 submit(u16 head) {
  status = 0xff;
  queue.available.ring[queue.available.index % QUEUE] = head;
  __sync_synchronize();
  queue.available.index++;
  __sync_synchronize();
  VIRTIO(0x50) = 0;
  while (queue.used.index != queue.available.index) {}
  __sync_synchronize();
  return status;
}

static void prepare(volatile struct descriptor *table, u32 type, u64 sector, u32 length) {
  header.type = type;
  header.sector = sector;
  describe(table, &header, 16, NEXT, length ? 1 : 2);
  describe(table + 1, buffer, length, type == WRITE_SECTORS ? NEXT : NEXT | WRITE, 2);
  describe(table + 2, &status, 1, WRITE, 0);
}

static u64 request(u32 type, u64 sector, u32 length) {
  prepare(queue.table, type, sector, length);
  return submit(0);
}

static u64 last_used(void) {
  int slot = (queue.used.index - 1) % QUEUE;
  return (u64)queue.used.ring[slot].id << 32 | queue.used.ring[slot].length;
}

static void set_up(void) {
  int legacy = VIRTIO(4) == 1;
  note("magic", VIRTIO(0));
  note("version", VIRTIO(4));
  note("device", VIRTIO(8));
  note("vendor", VIRTIO(12));
  note("an empty slot's magic and device", (u64)VIRTIO(0x1000) << 32 | VIRTIO(0x1008));
  note("capacity", VIRTIO(0x100));
  note("block size", VIRTIO(0x114));
  note("largest queue", VIRTIO(0x34));
  note("length of a shared region that is not there", (u64)VIRTIO(0xb4) << 32 | VIRTIO(0xb0));
  note("its base", (u64)VIRTIO(0xbc) << 32 | VIRTIO(0xb8));
  VIRTIO(0x14) = 1;
  note("VERSION_1 on offer", VIRTIO(0x10) & 1);
  STATUS = 3;
  VIRTIO(0x20) = 1 << 28 | 1 << 9;
  STATUS = 11;
  VIRTIO(0x38) = QUEUE;
  if (legacy) {
    VIRTIO(0x28) = VIRTIO(0x3c) = 4096;
    VIRTIO(0x40) = (u64)&queue >> 12;
  } else {
    VIRTIO(0x80) = (u64)queue.table;
    VIRTIO(0x90) = (u64)&queue.available;
    VIRTIO(0xa0) = (u64)&queue.used;
    VIRTIO(0x44) = 1;
  }
  STATUS = 15;
  note("status when ready", STATUS);
}

void probe(void) {
  set_up();
  note("status of a read", request(READ_SECTORS, 3, 1024));
  note("its data", buffer[0] << 8 | buffer[1023]);
  note("its used entry", last_used());
  while (!INTERRUPTS) {}
  note("its interrupt", INTERRUPTS);
  while (!PENDING) {}
  note("its source at the PLIC", PENDING);
  VIRTIO(0x64) = 1;
  note("interrupts after the acknowledgement", INTERRUPTS);

  buffer[7] = 0x77;
  note("status of a write", request(WRITE_SECTORS, 15, 512));
  note("used entry of a write", last_used());
  buffer[7] = 0;
  prepare(indirect, READ_SECTORS, 15, 512);
  describe(&queue.table[5], indirect, sizeof indirect, INDIRECT, 0);
  note("status through an indirect table", submit(5));
  note("it reads what was written", buffer[7]);
  note("it is returned by its head", last_used());
  note("flush", request(FLUSH, 0, 0));
  note("reading past the end", request(READ_SECTORS, 15, 1024));
  note("part of a sector", request(READ_SECTORS, 0, 100));
  note("an unknown request", request(64, 0, 512));
  for (int i = 0; i < 2 * QUEUE; i++) request(READ_SECTORS, i % 15, 512);
  note("after the rings wrap", queue.used.index << 8 | buffer[1]);
  STATUS = 0;
  note("after a reset", STATUS | INTERRUPTS | VIRTIO(0x40) | VIRTIO(0x44));
}
