// Small kernels in assembly: one for each way of going wrong, and correct ones that look like them.

const OFF = 'li t0, 0x100000\n li t1, 0x5555\n sw t1, 0(t0)';
const FAIL = 'li t0, 0x100000\n li t1, 0x13333\n sw t1, 0(t0)';
const SPIN = '9: j 9b';
const SLEEP = '9: wfi\n j 9b';
const set = (csr, value) => `li t0, ${value}\n csrw ${csr}, t0`;
const point = (csr, label) => `la t0, ${label}\n csrw ${csr}, t0`;
const store = (op, address, value) => `li t0, ${address}\n li t1, ${value}\n ${op} t1, 0(t0)`;
const handler = (body, name = 'handler') =>
  `.fill 4, 2, 1\n.balign 4\n.type ${name}, @function\n${name}:\n ${body}\n.size ${name}, . - ${name}`;
const dropTo = (mode) =>
  `${set('pmpaddr0', -1)}\n csrwi pmpcfg0, 15\n ${set('mstatus', mode << 11)}\n ${point('mepc', 'below')}\n mret\nbelow:`;
const [TO_S, TO_U] = [dropTo(1), dropTo(0)];
const PARK = handler(SPIN);
const MTIMECMP = 0x2004000;
const alarmIn = (ticks, at = MTIMECMP) =>
  `li t0, 0x200bff8\n ld t1, 0(t0)\n li t0, ${ticks}\n add t1, t1, t0\n li t0, ${at}\n sd t1, 0(t0)`;
const DISARM = store('sd', MTIMECMP, -1);
const TICKING = `${point('mtvec', 'handler')}\n ${alarmIn(1000)}\n ${set('mie', 0x80)}\n csrsi mstatus, 8`;
const routeUart = (context) =>
  `${store('sw', 0xc000028, 1)}\n ${store('sw', 0xc002000 + 0x80 * context, 1 << 10)}\n ${store('sb', 0x10000001, 1)}`;
const pagingWith = (mode) => `la t0, root\n srli t0, t0, 12\n li t1, ${mode} << 60\n or t0, t0, t1\n csrw satp, t0`;
/** A root table of gigapages, by index. */
const table = (entries) =>
  `.balign 4096\nroot:\n${Array.from({ length: 512 }, (_, i) => `.dword ${entries[i] ?? 0}`).join('\n')}`;
const RAM_PAGE = 0x200000cf;
const S_KERNEL = `${set('medeleg', 0xffff)}\n ${set('mideleg', 0x222)}\n ${TO_S}\n ${point('stvec', 'handler')}`;
const pollUntil = (address, op, mask) =>
  `li s0, ${address}\npoll: ${op} t0, 0(s0)\n andi t0, t0, ${mask}\n ${'nop\n'.repeat(20)} beqz t0, poll\n ${OFF}`;
const FLAG = '.data\n.type flag, @object\n.size flag, 4\nflag: .word 0';
const RAISE_FLAG = handler(
  `la s2, flag\n li s3, 1\n sw s3, 0(s2)\n li s2, ${MTIMECMP}\n li s3, -1\n sd s3, 0(s2)\n mret`,
);
const DISK = { disk: new Uint8Array(1024) };
const KEY = { keys: 'k' };
const virtio = (offset, value) => store('sw', 0x10001000 + offset, value);
/** A queue at 0x80100000 with a read of sector 0 in its available ring. */
const REQUEST = [
  ...[
    [0x38, 4],
    [0x80, 0x80100000],
    [0x90, 0x80100100],
    [0xa0, 0x80100200],
    [0x44, 1],
  ].map((pair) => virtio(...pair)),
  ...[
    [0, 0x80100300],
    [8, '0x1000100000010'],
    [16, 0x80100400],
    [24, 0x200000201],
  ].map(([at, value]) => store('sd', 0x80100000 + at, value)),
  store('sh', 0x80100102, 1),
].join('\n');

/** What is wrong, the code, what its text says, the lines of the kernel, and perhaps the board and the keys typed. */
export const BROKEN = [
  ['floating point', 'illegal-instruction', /`fadd\.d`.*floating-point.*written `mtvec`/s, ['.word 0x02107153']],
  [
    'a compressed floating-point store',
    'illegal-instruction',
    /`c\.fsdsp`/,
    [point('mtvec', 'handler'), '.half 0xa022', PARK],
  ],
  ['fcsr', 'illegal-instruction', /`csrr a0, fcsr`.*floating/s, ['csrr a0, 3']],
  [
    'Zbb, and a handler that only returns',
    'illegal-instruction',
    /`clz`.*Zbb.*moving `mepc`/s,
    [point('mtvec', 'handler'), '.word 0x60051513', handler('mret')],
  ],
  [
    'mhartid in S mode',
    'illegal-instruction',
    /`mhartid` needs M mode, and the hart was in S/,
    [TO_S, 'csrr a0, mhartid'],
  ],
  [
    'time without mcounteren',
    'illegal-instruction',
    /only if `mcounteren`.*status 1/s,
    [S_KERNEL, 'csrr a0, time', handler(FAIL)],
  ],
  ['stimecmp without Sstc', 'illegal-instruction', /`menvcfg.STCE`/, [S_KERNEL, 'csrw stimecmp, a0', PARK]],
  ['MPP is left at 0', 'illegal-instruction', /in U mode.*`MPP`/s, [TO_U, 'csrr a0, sstatus']],
  ['the code runs off its end', 'illegal-instruction', /holds zeros/, ['nop']],
  [
    'a breakpoint',
    'unhandled-trap',
    /\(breakpoint\).*stopped in `handler/s,
    [point('mtvec', 'handler'), 'ebreak', handler(SLEEP)],
  ],
  [
    'a misaligned atomic',
    'unhandled-trap',
    /misaligned store/,
    [point('mtvec', 'handler'), 'li a0, 0x80100002\n amoswap.w a1, a1, (a0)', PARK],
  ],
  ['SBI from S mode', 'no-firmware', /`TIME`.*--bios/s, [TO_S, 'li a7, 0x54494d45\n ecall']],
  [
    'SBI that reaches the kernel itself',
    'no-firmware',
    /`console_putchar`/,
    [S_KERNEL, 'li a7, 1\n ecall', handler(`nop\n nop\n ${FAIL}`)],
  ],
  [
    'no medeleg, and a timer handler in M mode',
    'not-delegated',
    /`medeleg` is `0x0`, which lacks bit 8/,
    [point('mtvec', 'handler'), point('stvec', 'own'), TO_U, 'ecall', handler('mret'), handler(OFF, 'own')],
  ],
  [
    'no medeleg, and no mtvec',
    'not-delegated',
    /breakpoint.*lacks bit 3/s,
    [point('stvec', 'handler'), TO_S, 'ebreak', handler(OFF)],
  ],
  ['mepc stays on an ecall', 'trap-loop', /moving `mepc` on/, [point('mtvec', 'handler'), 'ecall', handler('mret')]],
  [
    'a tick and no vector',
    'trap-loop',
    /first trap \(timer interrupt of M mode\).*written `mtvec`/s,
    [set('mie', 0x80), 'csrsi mstatus, 8', SPIN],
  ],
  [
    'stvec is misaligned',
    'vector-misaligned',
    /`stvec` cannot hold it/,
    [set('medeleg', 8), point('stvec', 'odd'), TO_S, 'ebreak', '.balign 4\n .half 0x8082\nodd:', OFF],
  ],
  [
    'the page table lacks the kernel',
    'bad-page-table',
    /entry 2 is `0x0`, which lacks `V`.*very next/s,
    [S_KERNEL, pagingWith(8), OFF, PARK, table({ 0: 0xcf })],
  ],
  [
    'the kernel is mapped for users',
    'bad-page-table',
    /has `U`, and S mode may never/,
    [S_KERNEL, pagingWith(8), OFF, PARK, table({ 2: RAM_PAGE | 16 })],
  ],
  [
    'satp is given an address',
    'bad-page-table',
    /shifted right by 12(?!.*(PMP|stvec))/s,
    [S_KERNEL, set('satp', '0x8000000080100000'), OFF, PARK],
  ],
  [
    'an entry holds an address',
    'wild-address',
    /level 1 would be at `0x200400000`(?!.*PMP)/s,
    [S_KERNEL, pagingWith(8), 'nop', OFF, PARK, table({ 0: 0x80100001, 2: RAM_PAGE })],
  ],
  [
    'SUM is clear',
    'wild-address',
    /`sstatus.SUM` is clear/,
    [S_KERNEL, pagingWith(8), OFF, PARK, table({ 0: 0xdf, 2: RAM_PAGE })],
  ],
  [
    'Sv48',
    'wild-address',
    /asked for mode 9/,
    [S_KERNEL, pagingWith(9), 'li a0, -1 << 31\n ld a0, 0(a0)', PARK, table({})],
  ],
  [
    'PMP covers too little',
    'wild-address',
    /No PMP entry allows S mode/,
    [point('mtvec', 'handler'), TO_S.replace('-1', '0x20040000'), store('sw', 0x80200000, 1), PARK],
  ],
  ["QEMU's clock", 'wild-address', /real-time clock/, ['li a0, 0x101000\n lw a0, 0(a0)']],
  [
    'mepc is not set',
    'wild-address',
    /`mret` went there/,
    [point('mtvec', 'handler'), set('mstatus', 3 << 11), 'mret', PARK],
  ],
  [
    'sscratch is not set',
    'bad-stack',
    /from `sscratch`, which nothing had set/,
    [S_KERNEL, 'ebreak', handler('csrrw sp, sscratch, sp\n sd ra, 8(sp)\n sret')],
  ],
  [
    'a handler changes a pointer',
    'wild-address',
    /returned with `t0` changed/,
    [
      TICKING,
      'li t0, 0x80100000\n1: lw a0, 0(t0)\n j 1b',
      handler(`csrr t0, mcause\n bgez t0, 9f\n csrw mie, zero\n mret\n ${SPIN}`),
    ],
  ],
  [
    'a handler reads on',
    'handler-never-returns',
    /keeps reading `RHR`/,
    [
      TICKING,
      SLEEP,
      handler(
        `li t0, 0x10000000\n1: lbu a0, 0(t0)\n li a1, 1000\n2: addi a1, a1, -1\n bnez a1, 2b\n lbu a0, 3(t0)\n j 1b`,
      ),
    ],
    { milliseconds: 1000 },
  ],
  ['sp is not set', 'bad-stack', /0 at power-on/, ['addi sp, sp, -16\n sd ra, 8(sp)']],
  ['sp is past the end of RAM', 'bad-stack', /No device answers/, ['li sp, 0x90000000\n sd ra, -8(sp)']],
  [
    'the stack runs out of RAM',
    'stack-overflow',
    /ends just above.*calls from `dive`/s,
    ['li sp, 0x80001000\n j dive\n.space 8192', handler('addi sp, sp, -32\n sd ra, 24(sp)\n call dive', 'dive')],
  ],
  [
    'the stack runs over the code',
    'stack-overflow',
    /points into `dive`/,
    ['li sp, 0x80008000', handler('addi sp, sp, -16\n sd ra, 8(sp)\n sd zero, 0(sp)\n call dive\n.space 64', 'dive')],
  ],
  ['MTIE is off', 'blocked-timer', /`mie.MTIE` keeps it out/, [TICKING.replace('128', '8'), SLEEP, PARK]],
  [
    'MIE is off',
    'blocked-sstatus',
    /A timer interrupt is waiting.*`mstatus.MIE`/,
    [TICKING.replace('csrsi mstatus, 8', ''), SPIN, PARK],
  ],
  [
    'mtimecmp is meant for S mode',
    'blocked-timer',
    /cannot be delegated/,
    [S_KERNEL, set('sie', 0x20), alarmIn(1000), 'csrsi sstatus, 2', SLEEP, PARK],
  ],
  [
    'sie comes before mideleg',
    'blocked-timer',
    /had not delegated the interrupt yet/,
    [set('menvcfg', '1 << 63'), set('stimecmp', 1000), set('sie', 0x20), S_KERNEL, 'csrsi sstatus, 2', SLEEP, PARK],
  ],
  [
    'Sstc is off',
    'blocked-timer',
    /only while `menvcfg.STCE`/,
    [set('stimecmp', 1000), S_KERNEL, set('sie', 0x20), 'csrsi sstatus, 2', SLEEP, PARK],
  ],
  [
    'the deadline is in the wrong unit',
    'timer-too-far',
    /100 s away/,
    [TICKING.replace('t0, 1000', 't0, 1000000000'), SPIN, PARK],
  ],
  [
    'half of mtimecmp is written',
    'timer-too-far',
    /only the low 32 bits/,
    [DISARM, TICKING.replace('sd t1', 'sw t1'), SLEEP, PARK],
  ],
  [
    'mtimecmp is given an interval',
    'timer-not-rearmed',
    /not an interval/,
    [TICKING, SLEEP, handler(`${store('sd', MTIMECMP, 1000)}\n mret`)],
  ],
  [
    "another hart's alarm is set",
    'timer-not-rearmed',
    /wrote `mtimecmp\[1\]`/,
    [TICKING, SLEEP, handler(`${alarmIn(1000, MTIMECMP + 8)}\n mret`)],
  ],
  [
    'S mode uses context 0',
    'blocked-context',
    /context: 0 \(hart 0, M mode\), where the kernel listens to 1/,
    [S_KERNEL, routeUart(0), set('sie', 0x200), 'csrsi sstatus, 2', SLEEP, PARK],
    KEY,
  ],
  [
    'M mode uses context 1',
    'blocked-context',
    /context: 1 .* listens to 0/,
    [point('mtvec', 'handler'), routeUart(1), set('mie', 0x800), 'csrsi mstatus, 8', SLEEP, PARK],
    KEY,
  ],
  [
    "a parked hart's context is used",
    'blocked-context',
    /context: 2 \(hart 1/,
    ['bnez a0, 9f', point('mtvec', 'handler'), routeUart(2), set('mie', 0x800), 'csrsi mstatus, 8', SLEEP, PARK],
    { ...KEY, harts: 2 },
  ],
  [
    'the claim goes to context 0',
    'interrupt-never-cleared',
    /claims from PLIC context 0/,
    [
      S_KERNEL,
      routeUart(1),
      set('sie', 0x200),
      'csrsi sstatus, 2',
      SLEEP,
      handler('li t0, 0xc200004\n lw t0, 0(t0)\n sret'),
    ],
    KEY,
  ],
  ['the wrong bit of LSR is polled', 'endless-polling', /`LSR`.*bits `0x10`/s, [pollUntil(0x10000005, 'lbu', 0x10)]],
  ['the wrong register is polled', 'endless-polling', /`LCR`/, [pollUntil(0x10000003, 'lbu', 0x20)]],
  [
    'an idle disk is polled',
    'endless-polling',
    /`INTERRUPT_STATUS`.*nothing in hand/s,
    [pollUntil(0x10001060, 'lw', 1)],
    DISK,
  ],
  ['the disk is not notified', 'disk-not-started', /Nothing has written `QUEUE_NOTIFY`/, [REQUEST, SLEEP], DISK],
  ['queue 1 is notified', 'disk-not-started', /was given 1/, [REQUEST, virtio(0x50, 1), SLEEP], DISK],
  ['there is no disk', 'missing-disk', /--disk/, [routeUart(0), 'li a0, 0x10001008\n lw a0, 0(a0)', SPIN], KEY],
  [
    'the disk is sought in the last slot',
    'missing-disk',
    /`0x10008000`.*first slot/s,
    ['li a0, 0x10008008\n lw a0, 0(a0)', FAIL],
    DISK,
  ],
  [
    'a handler spins',
    'handler-never-returns',
    /`MTIP`.*jump to itself/s,
    [TICKING, SLEEP, handler(`${DISARM}\n ${SPIN}`)],
  ],
  [
    'a handler has no mret',
    'handler-never-returns',
    /run no `mret`/,
    [TICKING, 'la ra, 8f\n8: addi a0, a0, 1\n j 8b', handler(`${alarmIn(1000)}\n ret`)],
    { milliseconds: 1000 },
  ],
  [
    'a flag is tested once',
    'endless-loop',
    /`flag` was read once/,
    [handler(`${TICKING}\n la a0, flag\n lw a0, 0(a0)\n bnez a0, 1f\n ${SPIN}\n1: ${OFF}`, 'main'), RAISE_FLAG, FLAG],
  ],
  [
    'a flag is awaited in wfi, and no timer is set',
    'endless-loop',
    /waits on `flag`.*Nothing is left/s,
    ['csrsi mstatus, 8\n la s0, flag\n1: wfi\n lw a0, 0(s0)\n beqz a0, 1b', FLAG],
  ],
  ['a register is tested', 'endless-loop', /reads no memory/, ['li a0, 0\n1: beqz a0, 1b']],
  [
    'a flag is awaited with interrupts off',
    'endless-loop',
    /waits on `flag`.*`mstatus.MIE` is clear/s,
    ['la s0, flag\n1: lw a0, 0(s0)\n beqz a0, 1b', FLAG],
  ],
  [
    'the kernel panics while a key waits',
    'kernel-panic',
    /`panic`.*at _start/s,
    [routeUart(0), set('mie', 0x800), 'call panic\n nop\n nop', handler(SPIN, 'panic')],
    KEY,
  ],
];

const HIGH = '0xffffffff00000000';
const ENTER_HIGH = [
  S_KERNEL,
  `la t0, high\n li t1, ${HIGH}\n or t0, t0, t1\n csrw stvec, t0`,
  pagingWith(8),
  SPIN,
  PARK,
  '.balign 4\nhigh:',
];
const HIGH_TABLE = table({ 0: 0xcf, 510: RAM_PAGE });

BROKEN.push([
  'a kernel goes wrong after moving to high addresses',
  'illegal-instruction',
  /`fadd\.d`/,
  [...ENTER_HIGH, 'la t0, 1f\n csrw stvec, t0\n .word 0x02107153\n.balign 4\n1: j 1b', HIGH_TABLE],
]);

export const CORRECT = [
  [
    'probes for memory, leaves the vector, and parks',
    [point('mtvec', '1f'), 'ld a0, 0(zero)\n.balign 4\n1:', DISARM, SLEEP],
  ],
  ['parks its second hart in a branch', ['1: bnez a0, 1b', SLEEP], { harts: 2 }],
  [
    "notes the disk's version, and polls for a key",
    ['li a0, 0x10001004\n lw a0, 0(a0)', pollUntil(0x10000005, 'lbu', 1)],
    DISK,
  ],
  ['moves to high addresses through a fault, and parks', [...ENTER_HIGH, SPIN, HIGH_TABLE]],
  ['probes for a CSR, and parks', [point('mtvec', '1f'), 'csrr a0, 3\n.balign 4\n1: csrw mtvec, zero', SLEEP]],
  [
    'skips an illegal instruction',
    [
      point('mtvec', 'handler'),
      '.word 0x02107153',
      SPIN,
      handler('csrr t0, mepc\n addi t0, t0, 4\n csrw mepc, t0\n mret'),
    ],
  ],
  ['faults on purpose, and passes', [point('mtvec', 'handler'), 'ld a0, 0(zero)', handler(OFF)]],
  [
    'ends a program that faults, and parks',
    [point('mtvec', 'handler'), TO_U, 'ld a0, 0(zero)', handler(`${alarmIn(0)}\n ${SLEEP}`)],
  ],
  ['greets and parks', [store('sb', 0x10000000, 65), SPIN], KEY],
  ['idles in a jump to itself between ticks', [TICKING, SPIN, handler(`${alarmIn(100_000)}\n mret`)]],
  ['ends a wfi with the timer, and has no handler', [alarmIn(1000), set('mie', 0x80), 'wfi', SPIN]],
  ['stops its ticks in mie', [TICKING, 'wfi\n csrw mie, zero', SLEEP, handler(`${alarmIn(1000)}\n mret`)]],
  ['turns its timer off', [TICKING, SLEEP, handler(`${DISARM}\n mret`)]],
  ['polls for a key', [pollUntil(0x10000005, 'lbu', 1)]],
  ['polls the PLIC for a key', [routeUart(0), pollUntil(0xc200004, 'lw', 15)], { milliseconds: 40 }],
  [
    'finds no disk, and goes on to poll for a key',
    ['li a0, 0x10001008\n lw a0, 0(a0)', pollUntil(0x10000005, 'lbu', 1)],
  ],
  [
    'waits on a flag for a key',
    [
      point('mtvec', 'handler'),
      routeUart(0),
      set('mie', 0x800),
      'csrsi mstatus, 8\n la s0, flag\n1: lw a0, 0(s0)\n beqz a0, 1b',
      PARK,
      FLAG,
    ],
  ],
  [
    'never starts its second hart',
    ['la s0, flag\n beqz a0, 9f\n1: lw a0, 0(s0)\n beqz a0, 1b', SLEEP, FLAG],
    { harts: 2 },
  ],
  [
    'keeps a handler waiting for a lock, while another hart does long work under it',
    [
      'la s0, flag\n beqz a0, 2f\n li t0, 1\n sw t0, 0(s0)\n li t0, 20000000\n1: addi t0, t0, -1\n bnez t0, 1b',
      `sw zero, 0(s0)\n ${SLEEP}\n2: ${TICKING}`,
      SLEEP,
      handler(`li t0, 1\n1: amoswap.w t1, t0, (s0)\n bnez t1, 1b\n ${DISARM}\n mret`),
      FLAG,
    ],
    { harts: 2 },
  ],
  ['reads its disk, and parks', [REQUEST, virtio(0x50, 0), SLEEP], DISK],
];
