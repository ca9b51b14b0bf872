import { CSR } from '#emulator/isa/csr-numbers.ts';
import { EXCEPTION, INTERRUPT, STATUS } from '#emulator/isa/privileged.ts';
import { rows } from '#site/pages/reference/tables.ts';

export const csrs = rows(CSR, {
  sstatus: ['Whether interrupts are on, and what was so before the trap.', '中断是否打开，以及 trap 之前的状态。'],
  sie: ['Which kinds of interrupt S mode wants.', 'S 模式要接收哪几类中断。'],
  sip: [
    'Which kinds are pending. Software may write only `SSIP`.',
    '哪几类中断正处于 pending。软件只能写其中的 `SSIP`。',
  ],
  stvec: ['Where a trap into S mode jumps.', 'trap 进入 S 模式时跳到哪里。'],
  sepc: ['Where it came from, and where `sret` goes.', 'trap 从哪里来，也就是 `sret` 回到哪里。'],
  scause: ['Why. The top bit is set for an interrupt.', 'trap 的原因。最高位为 1 表示中断。'],
  stval: ['The address or instruction that faulted.', '出错的地址或指令。'],
  sscratch: ["A spare word for the handler's own use.", '留给处理函数自用的一个字。'],
  stimecmp: ["With Sstc: S mode's own timer deadline.", '有 Sstc 时：S 模式自己的闹钟。'],
  satp: ['The page table in use.', '当前使用的页表。'],
  mstatus: ['All of `sstatus`, and the same for M mode.', '包含整个 `sstatus`，外加 M 模式的对应各位。'],
  mie: ['Which kinds of interrupt are wanted. `sie` is part of it.', '要接收哪几类中断。`sie` 是它的一部分。'],
  mip: ['Which are pending. `sip` is part of it.', '哪几类中断正处于 pending。`sip` 是它的一部分。'],
  mideleg: ["Interrupts that go to S mode. M mode's own cannot.", '哪些中断交给 S 模式。M 模式自己的中断交不出去。'],
  medeleg: ['Exceptions that go to S mode.', '哪些异常交给 S 模式。'],
  mtvec: ['Where a trap into M mode jumps.', 'trap 进入 M 模式时跳到哪里。'],
  mepc: ['Where it came from, and where `mret` goes.', 'trap 从哪里来，也就是 `mret` 回到哪里。'],
  mscratch: ['A spare word. `timervec` finds its scratch area here.', '备用的一个字，`timervec` 靠它找到 scratch 区。'],
  menvcfg: ['Its top bit, STCE, turns Sstc on.', '最高位 STCE 用来启用 Sstc。'],
  mhartid: ["This hart's number.", '本 hart 的编号。'],
});

export const status = rows(STATUS, {
  SIE: ['S mode takes interrupts. In U mode they are always on.', 'S 模式下是否响应中断。U 模式下总是响应。'],
  SPIE: ['What `SIE` was before the trap.', 'trap 之前 `SIE` 的值。'],
  SPP: ['The trap came from S mode, not from U mode.', 'trap 来自 S 模式，而不是 U 模式。'],
  MIE: [
    "M mode takes interrupts. Below M mode, M's are always on.",
    'M 模式下是否响应中断。在更低的模式下，M 模式的中断总是打开的。',
  ],
  MPP: ['The mode that `mret` returns to.', '`mret` 要返回的模式。'],
});

export const interrupts = rows(
  INTERRUPT,
  {
    SSIP: ['Software, for S mode. `timervec` passes ticks on with it.', 'S 模式软件中断。`timervec` 用它转交 tick。'],
    MSIP: ['Software, for M mode, from the CLINT.', 'M 模式软件中断，来自 CLINT。'],
    STIP: ['Timer, for S mode: `stimecmp`.', 'S 模式时钟中断，来自 `stimecmp`。'],
    MTIP: ['Timer, for M mode: `mtimecmp`.', 'M 模式时钟中断，来自 `mtimecmp`。'],
    SEIP: ['External, for S mode. Ask the PLIC which device.', 'S 模式外部中断。具体是哪个设备，要问 PLIC。'],
    MEIP: ['External, for M mode.', 'M 模式外部中断。'],
  },
  (bit) => String(Math.log2(bit)),
);

export const exceptions = rows(
  EXCEPTION,
  {
    instructionAccessFault: [
      'A jump to where there is no RAM, or PMP forbids it.',
      '跳到了没有内存的地方，或被 PMP 禁止。',
    ],
    illegalInstruction: ['Not an instruction, or not one for this mode.', '不是合法指令，或当前模式无权执行。'],
    loadAccessFault: ['Nothing answers at that physical address.', '这个物理地址上没有任何东西应答。'],
    storeAccessFault: ['The same, for a store.', '同上，发生在 store 时。'],
    ecallFromU: ['A system call.', '系统调用。'],
    instructionPageFault: ['The page table does not allow that fetch.', '页表不允许这次取指。'],
    loadPageFault: ['Nor that load. `stval` has the address.', '页表不允许这次 load，地址在 `stval` 里。'],
    storePageFault: ['Nor that store.', '页表不允许这次 store。'],
  },
  String,
);
