// The disk's driver. It has the same two halves as the UART's: a process
// starts a request and sleeps, and the interrupt handler wakes it. But this
// device fetches and stores the data in RAM by itself.

#include "defs.h"
#include "virtio.h"

#define Virtio(reg) Word(VIRTIO0 + (reg))

static volatile struct virtqueue queue;

// One request at a time. The lock keeps its interrupt from slipping in between
// the process's look at busy and its sleep.
struct {
  struct spinlock lock;
  int busy; // the device has a request
  struct block_request request;
  volatile uint8 status; // the device's answer: 0 is success
} disk;

static void share_queue(int version)
{
  Virtio(VIRTIO_QUEUE_SELECT) = 0;
  Virtio(VIRTIO_QUEUE_SIZE) = QUEUE_SIZE;
  if (version == 1) {
    Virtio(VIRTIO_PAGE_SIZE) = PGSIZE;
    Virtio(VIRTIO_QUEUE_ALIGN) = PGSIZE;
    Virtio(VIRTIO_QUEUE_PAGE) = (uint64)&queue / PGSIZE;
  } else {
    Virtio(VIRTIO_QUEUE_DESC) = (uint64)&queue.descriptors;
    Virtio(VIRTIO_QUEUE_AVAIL) = (uint64)&queue.avail;
    Virtio(VIRTIO_QUEUE_USED) = (uint64)&queue.used;
    Virtio(VIRTIO_QUEUE_READY) = 1;
  }
}

// region virtio_disk_init
void virtio_disk_init(void)
{
  initlock(&disk.lock, "disk");
  if (Virtio(VIRTIO_MAGIC) != MAGIC_VIRT ||
      Virtio(VIRTIO_DEVICE_ID) != DEVICE_BLOCK)
    panic("there is no disk");
  int version = Virtio(VIRTIO_VERSION);

  Virtio(VIRTIO_STATUS) = 0; // reset
  Virtio(VIRTIO_STATUS) = STATUS_SEEN | STATUS_DRIVER;
  if (version != 1) {
    // The one feature we need is bit 32: "not the legacy interface".
    Virtio(VIRTIO_FEATURES_SELECT) = 1;
    Virtio(VIRTIO_FEATURES) = 1;
    Virtio(VIRTIO_STATUS) |= STATUS_FEATURES_OK;
  }
  share_queue(version);
  Virtio(VIRTIO_STATUS) |= STATUS_DRIVER_OK;
}
// endregion

static void describe(int i, volatile void *address, int length, int flags)
{
  volatile struct descriptor *d = &queue.descriptors[i];
  d->address = (uint64)address;
  d->length = length;
  d->flags = flags;
  d->next = i + 1;
}

// region virtio_disk_rw
// Reads or writes one block. The caller holds fs_lock, so it is the only one.
void virtio_disk_rw(uint block, void *data, int write)
{
  acquire(&disk.lock);
  disk.request.type = write;
  disk.request.sector = block * (BSIZE / SECTOR_SIZE);
  describe(0, &disk.request, sizeof(disk.request), DESC_NEXT);
  describe(1, data, BSIZE, DESC_NEXT | (write ? 0 : DESC_WRITE));
  describe(2, &disk.status, 1, DESC_WRITE);
  queue.avail.ring[queue.avail.index % QUEUE_SIZE] = 0;

  // The device must see the request before the index, and both before the call.
  __sync_synchronize();
  queue.avail.index++;
  __sync_synchronize();
  disk.busy = 1;
  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;

  while (disk.busy)
    sleep(&disk.busy, &disk.lock);
  if (disk.status != 0)
    panic("the disk cannot %s block %d", write ? "write" : "read", block);
  release(&disk.lock);
}
// endregion

// region virtio_disk_intr
// The disk has news. It keeps its line high until we acknowledge that.
void virtio_disk_intr(void)
{
  acquire(&disk.lock);
  Virtio(VIRTIO_INTERRUPT_ACK) = Virtio(VIRTIO_INTERRUPT_STATUS);
  __sync_synchronize();

  // An interrupt is only a hint. The rings say whether the request is done.
  if (queue.used.index == queue.avail.index) {
    disk.busy = 0;
    wakeup(&disk.busy);
  }
  release(&disk.lock);
}
// endregion
