// A virtio block device on the memory bus, in both versions of its registers.

#pragma once
#include "types.h"

#define VIRTIO_MAGIC            0x000
#define VIRTIO_VERSION          0x004
#define VIRTIO_DEVICE_ID        0x008
#define VIRTIO_FEATURES         0x020 // the driver's choice, 32 bits at a time
#define VIRTIO_FEATURES_SELECT  0x024 // which 32
#define VIRTIO_PAGE_SIZE        0x028 // version 1
#define VIRTIO_QUEUE_SELECT     0x030
#define VIRTIO_QUEUE_SIZE       0x038
#define VIRTIO_QUEUE_ALIGN      0x03c // version 1
#define VIRTIO_QUEUE_PAGE       0x040 // version 1
#define VIRTIO_QUEUE_READY      0x044 // version 2
#define VIRTIO_QUEUE_NOTIFY     0x050
#define VIRTIO_INTERRUPT_STATUS 0x060
#define VIRTIO_INTERRUPT_ACK    0x064
#define VIRTIO_STATUS           0x070
#define VIRTIO_QUEUE_DESC       0x080 // version 2: the low halves of addresses
#define VIRTIO_QUEUE_AVAIL      0x090
#define VIRTIO_QUEUE_USED       0x0a0

#define MAGIC_VIRT   0x74726976 // "virt"
#define DEVICE_BLOCK 2

// The driver reports its progress in VIRTIO_STATUS.
#define STATUS_SEEN        1
#define STATUS_DRIVER      2
#define STATUS_DRIVER_OK   4
#define STATUS_FEATURES_OK 8

// region virtqueue
#define QUEUE_SIZE  4 // a power of two, and a request takes three descriptors
#define SECTOR_SIZE 512

// One piece of memory that belongs to a request.
struct descriptor {
  uint64 address;
  uint32 length;
  uint16 flags;
  uint16 next;
};
#define DESC_NEXT  1 // the request goes on in descriptor next
#define DESC_WRITE 2 // the device writes this piece

// Two rings in shared memory: requests go out by avail and come back by used.
struct virtqueue {
  struct descriptor descriptors[QUEUE_SIZE];
  struct {
    uint16 flags, index, ring[QUEUE_SIZE];
  } avail;
  struct {
    uint16 flags, index;
    uint32 ring[QUEUE_SIZE][2];
  } used __attribute__((aligned(4096)));
};

struct block_request {
  uint32 type; // 0 to read, 1 to write
  uint32 reserved;
  uint64 sector;
};
// endregion
