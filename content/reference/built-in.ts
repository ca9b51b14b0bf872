import type { Said } from '#site/pages/reference/tables.ts';

/** Names that the book's code uses, that no source defines, and that the register tables leave out. */

export const otherCsrs: Record<string, Said> = {
  time: ['Read: the CLINT’s `mtime`.', '读：CLINT 的 `mtime`。'],
  mcounteren: ['Which counters S mode may read. Bit 1 is `time`.', 'S 模式可以读哪些计数器。第 1 位对应 `time`。'],
  pmpaddr0: ['Where the first region of physical memory protection ends.', '物理内存保护（PMP）第一个区域的边界。'],
  pmpcfg0: [
    'A byte for each protected region: how its address is meant, and whether S and U mode may read, write and run it.',
    '每个 PMP 区域占一个字节：地址如何解释，以及 S、U 模式能否读、写、执行。',
  ],
};

/** By a pattern for the name. */
export const registers: Record<string, Said> = {
  zero: ['Always reads as 0.', '读出来永远是 0。'],
  ra: ['The return address, which `call` sets.', '返回地址，由 `call` 写入。'],
  sp: ['The stack pointer.', '栈指针。'],
  gp: ['The global pointer, which this kernel does not use.', '全局指针，这个内核没有用它。'],
  tp: ['The thread pointer. The kernel keeps the hart’s number in it.', '线程指针。内核用它保存 hart 的编号。'],
  'a[0-7]': ['Carries an argument of a call. `a0` also brings the result back.', '用来传参数。`a0` 还用来带回返回值。'],
  't[0-6]': ['A temporary: any call may change it.', '临时寄存器：任何调用都可能改掉它。'],
  's(\\d|1[01])': [
    'A saved register: a function must leave it as it found it.',
    '被调用者保存的寄存器：函数返回前必须恢复原值。',
  ],
};

export const instructions: Record<string, Said> = {
  add: ['Adds two registers into the first operand.', '两个寄存器相加，结果放进第一个操作数。'],
  addi: ['Adds a constant to a register, into the first operand.', '寄存器加一个常数，结果放进第一个操作数。'],
  mul: ['Multiplies two registers into the first operand.', '两个寄存器相乘，结果放进第一个操作数。'],
  li: ['Puts a constant in a register.', '把常数放进寄存器。'],
  la: ['Puts an address in a register.', '把地址放进寄存器。'],
  mv: ['Copies the second register into the first.', '把第二个寄存器复制到第一个。'],
  ld: ['Loads 64 bits from `offset(register)`.', '从 `偏移(寄存器)` 处读 64 位。'],
  sd: ['Stores 64 bits at `offset(register)`.', '向 `偏移(寄存器)` 处写 64 位。'],
  j: ['Jumps.', '跳转。'],
  bnez: ['Jumps if the register is not 0.', '寄存器不为 0 则跳转。'],
  bgeu: ['Jumps if the first register is at least the second, unsigned.', '按无符号数比较，第一个不小于第二个则跳转。'],
  call: ['Calls a function, leaving the return address in `ra`.', '调用函数，返回地址放在 `ra`。'],
  ret: ['Returns to the address in `ra`.', '返回到 `ra` 里的地址。'],
  csrr: ['Reads a CSR into a register.', '把 CSR 读进寄存器。'],
  csrw: ['Writes a register to a CSR.', '把寄存器写进 CSR。'],
  csrs: ['Sets those bits of a CSR that are set in the register.', '按寄存器里为 1 的位，把 CSR 的对应位置 1。'],
  csrc: ['Clears those bits of a CSR that are set in the register.', '按寄存器里为 1 的位，把 CSR 的对应位清零。'],
  csrsi: ['Sets bits of a CSR, given as a small constant.', '按一个小常数，把 CSR 的对应位置 1。'],
  csrrw: [
    'In one step, reads a CSR into the first operand and writes the last to it.',
    '一步之内，把 CSR 读进第一个操作数，再把最后一个操作数写进去。',
  ],
  ecall: ['Traps to the kernel: a system call.', '引发 trap 进入内核，也就是系统调用。'],
  mret: [
    'Leaves M mode, for the mode in `mstatus.MPP` and the address in `mepc`.',
    '离开 M 模式：进入 `mstatus.MPP` 指定的模式，跳到 `mepc`。',
  ],
  sret: [
    'Returns from a trap, to the mode in `sstatus.SPP` and the address in `sepc`.',
    '从 trap 返回：进入 `sstatus.SPP` 指定的模式，跳到 `sepc`。',
  ],
  wfi: [
    'Rests until an interrupt is pending, even if interrupts are off.',
    '停下来，直到有中断处于 pending；即使中断关着也会醒。',
  ],
};

export const compiler: Record<string, Said> = {
  volatile: [
    'Every access to it must be made, and volatile accesses keep their order among themselves.',
    '对它的每一次访问都必须真的发生；volatile 访问之间顺序不变。',
  ],
  aligned: ['Puts it at an address that is a multiple of this number.', '让它的地址是这个数的整数倍。'],
  asm: ['Puts assembly into C.', '在 C 里嵌入汇编。'],
  __atomic_exchange_n: [
    'Writes a value and gives the old one, with nothing in between: `amoswap`.',
    '写入新值并返回旧值，中间插不进任何访问，即 `amoswap`。',
  ],
  __atomic_load_n: ['Reads a value whole, in the given order.', '按指定的内存序，完整地读一个值。'],
  __atomic_store_n: ['Writes a value whole, in the given order.', '按指定的内存序，完整地写一个值。'],
  __ATOMIC_RELAXED: ['Atomic, but in no order with other accesses.', '只保证原子性，不约束与其他访问的顺序。'],
  __ATOMIC_ACQUIRE: ['No later access may happen before this one.', '后面的访问不能提前到它之前。'],
  __ATOMIC_RELEASE: ['No earlier access may happen after this one.', '前面的访问不能推迟到它之后。'],
  __sync_lock_test_and_set: [
    'Writes a value and gives the old one, atomically, with acquire order.',
    '原子地写入新值并返回旧值，带 acquire 语义。',
  ],
  __sync_lock_release: ['Writes 0, with release order.', '写入 0，带 release 语义。'],
  __sync_synchronize: [
    'A fence: no access may cross it in either direction.',
    'fence（内存屏障）：任何访问都不能越过它。',
  ],
  va_list: ['Walks through the arguments that `...` stands for.', '用来遍历 `...` 所代表的参数。'],
  va_start: ['Begins at the first argument of `...`.', '从 `...` 的第一个参数开始。'],
  va_arg: ['Takes the next argument of `...`.', '取 `...` 的下一个参数。'],
  va_end: ['Ends the walk through `...`.', '结束对 `...` 的遍历。'],
  SSTC: ['Defined by the build, for a machine with the Sstc timer.', '编译时定义，表示改用 Sstc 的时钟。'],
};
