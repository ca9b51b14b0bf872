/* The board starts at the first byte of RAM, so _entry must come first. */
OUTPUT_ARCH(riscv)
ENTRY(_entry)

SECTIONS
{
  . = 0x80000000;
  .text : { *(.text.entry) *(.text .text.*) }
  .rodata : { *(.rodata .rodata.*) *(.srodata .srodata.*) }
  . = ALIGN(0x1000);
  .data : { *(.data .data.*) *(.sdata .sdata.*) }
  .bss : { *(.sbss .sbss.*) *(.bss .bss.*) }
  . = ALIGN(0x1000);
  kernel_end = .;
}
