import { type Said, said, type Term } from '#site/pages/reference/tables.ts';

const term = (name: Said, english: string, chinese: string, forms?: Term['forms']): Term => ({
  name: said(name),
  meaning: said([english, chinese]),
  forms,
});

export const terms: Term[] = [
  term(
    ['Alarm', '闹钟'],
    'The time at which the timer is to interrupt a hart next, held in `mtimecmp` or `stimecmp`.',
    '时钟下一次向某个 hart 发中断的时刻，存放在 `mtimecmp` 或 `stimecmp` 里。',
  ),
  term(
    ['Baud rate', '波特率'],
    'Bits a second on a serial line. A byte takes ten of them, with its start and stop bits.',
    '串行线路每秒传多少位。加上起始位和停止位，一个字节要占十位。',
  ),
  term(
    ['Board', '主板'],
    "The harts, memory and devices, with their addresses and wiring. Ours follows QEMU's `virt`.",
    'hart、内存和各个设备，连同它们的地址和接线。本书的主板仿照 QEMU 的 `virt`。',
  ),
  term(
    ['Bottom half', '下半部'],
    "In xv6's terms, the part of a driver that runs when the device interrupts. Linux uses the word differently.",
    '在 xv6 的说法里，指驱动中在设备发出中断时运行的那部分。Linux 对这个词的用法不同。',
  ),
  term(
    ['Channel', '等待通道'],
    'Any address that a sleeper and its waker agree on, as the name of what is waited for.',
    '睡眠方和唤醒方约定好的任意一个地址，用来指代所等的那件事。',
  ),
  term(
    ['Claim and complete', '领取与完成'],
    'Reading the PLIC to learn which device interrupted, and writing back that it has been served.',
    '读 PLIC 得知是哪个设备发了中断，处理完再写回去告诉它。',
    { english: 'claim(s|ed|ing)?' },
  ),
  term(
    ['CLINT', '核心本地中断器'],
    "The core-local interruptor, which holds the clock `mtime` and each hart's alarm `mtimecmp`.",
    '保存时钟 `mtime` 和每个 hart 的闹钟 `mtimecmp` 的设备。',
  ),
  term(
    ['Console', '控制台'],
    "The device that programs read typing from and print to. Its driver adds lines and editing to the UART's bytes.",
    '程序读取键盘输入、输出文字所用的设备。它的驱动在 UART 的字节流之上加了行和行编辑。',
  ),
  term(
    ['Context switch', '上下文切换'],
    "Saving one thread's registers and loading another's, so that a hart changes what it is running.",
    '保存一个线程的寄存器，再装入另一个线程的，让 hart 换一件事做。',
    { english: 'context switch(es)?' },
  ),
  term(
    ['Critical section', '临界区'],
    'Code that must not be mixed with other code that uses the same data.',
    '不能与使用同一份数据的其他代码交错执行的一段代码。',
  ),
  term(
    ['CSR', '控制与状态寄存器'],
    'A control and status register of a hart, such as `sstatus` or `scause`.',
    'hart 内部的特殊寄存器，例如 `sstatus` 和 `scause`。',
  ),
  term(
    ['Deadlock', '死锁'],
    'Waiting for something that only a waiter could give, such as a lock that the interrupted code holds.',
    '要等的东西只有等待者自己才能给出，比如要等的锁正握在被中断的代码手里。',
  ),
  term(
    ['Delegation', '委托'],
    "M mode's choice to let S mode handle a kind of trap directly.",
    'M 模式把某类 trap 直接交给 S 模式处理。',
    { english: 'delegat(e|es|ed|ion)' },
  ),
  term(
    ['DMA', '直接内存访问'],
    'Direct memory access: a device reads or writes memory itself, at physical addresses that its driver gives it.',
    '设备按驱动给出的物理地址自己读写内存，数据不经过 hart。',
  ),
  term(
    ['Driver', '驱动程序'],
    'The kernel code for one device. It sets the device up, starts operations, handles interrupts and wakes who waits.',
    '内核里负责某一种设备的代码：配置设备，发起操作，处理中断，唤醒等待的进程。',
    { english: '(device )?drivers?', chinese: '驱动(程序)?' },
  ),
  term(
    ['Echo', '回显'],
    'Sending each typed character back, so that the typist sees it.',
    '把敲入的字符再发回去，让打字的人看得见。',
    { english: 'echo(es|ed)?' },
  ),
  term(
    ['Exception', '异常'],
    'A trap caused by the instruction itself, such as a bad address or `ecall`.',
    '由指令自身引起的 trap，例如访问了错误的地址，或者执行了 `ecall`。',
  ),
  term(
    ['Fence', '内存屏障'],
    'An instruction that makes the accesses before it visible, to other harts or to devices, ahead of those after it.',
    '一条指令，保证其他 hart 或设备先看到它之前的读写，再看到它之后的。',
  ),
  term(
    ['FIFO', '先进先出队列'],
    'A first-in, first-out queue. The UART has one of 16 bytes in each direction.',
    'UART 在收、发两个方向上各有一个，每个能存 16 个字节。',
  ),
  term(
    ['File descriptor', '文件描述符'],
    'The small number by which a process names something that it has opened.',
    '进程用来指代已打开的文件或设备的小整数。',
  ),
  term(
    ['Hart', '硬件线程'],
    "RISC-V's word for a hardware thread: one processor, with its own registers.",
    'RISC-V 对处理器的称呼，每个 hart 有自己的一套寄存器。',
  ),
  term(
    ['Interrupt', '中断'],
    'A trap caused from outside the running code, between two of its instructions.',
    '由正在运行的代码之外的原因引起的 trap，发生在两条指令之间。',
    { english: 'interrupts?(?! (line|status|request|controller))', chinese: '中断(?!线|控制器|状态)' },
  ),
  term(
    ['Interrupt handler', '中断处理函数'],
    'The function that serves an interrupt. It runs on whatever was interrupted, so it must not sleep or rely on that process.',
    '处理中断的函数。它借用被打断者的上下文运行，所以不能睡眠，也不能依赖当前进程。',
    { english: '(interrupt )?handlers?(?<!trap handler)', chinese: '(?<!trap )(中断)?处理函数' },
  ),
  term(
    ['Interrupt storm', '中断风暴'],
    'A handler returns without clearing the cause, so the interrupt comes again at once, for ever.',
    '处理函数没有清除中断源就返回，于是中断立刻再来，没完没了。',
  ),
  term(
    ['IRQ', '中断请求号'],
    "The number of a device's interrupt line at the PLIC. The UART's is 10.",
    '设备的中断线在 PLIC 上的编号。UART 的是 10。',
  ),
  term(
    ['Level-triggered', '电平触发'],
    'Of an interrupt: asked for as long as the line is high, not only when it rises.',
    '只要中断线是高的就一直请求中断，而不只是在它升高的那一刻。',
  ),
  term(
    ['Lost wakeup', '唤醒丢失'],
    '`wakeup` comes after a process has decided to sleep but before it is asleep, so it sleeps on.',
    '进程已决定睡眠、却还没睡着时 `wakeup` 就来了，结果它一直睡下去。',
  ),
  term(
    ['Machine mode', 'M 模式（机器模式）'],
    'The most privileged mode. xv6 uses it only to start up and, before Sstc, for the timer.',
    '特权最高的模式。xv6 只在启动时用它，在有 Sstc 之前还用它处理时钟中断。',
    { chinese: 'M 模式|机器模式' },
  ),
  term(
    ['Memory-mapped I/O', '内存映射 I/O'],
    "Reaching a device's registers with ordinary loads and stores, at addresses that are not RAM.",
    '用普通的 load 和 store 访问设备的寄存器，那些地址背后并不是内存。',
    { english: 'memory-mapped( I/O)?', chinese: '内存映射( I/O)?' },
  ),
  term(
    ['Overrun', '溢出'],
    'A byte arrives when the receive FIFO is full, and is lost.',
    '字节到达时接收 FIFO 已满，这个字节就丢了。',
  ),
  term(
    ['Pending', '待处理'],
    'Of an interrupt: asked for, but not taken yet. Turning interrupts off only keeps it pending.',
    '中断请求已经发出，但还没有得到响应。关中断只是让它继续等着。',
  ),
  term(
    ['PLIC', '平台级中断控制器'],
    "The platform-level interrupt controller, which gathers the devices' lines and offers each interrupt to the harts.",
    '汇集各设备的中断线，再把中断分发给各个 hart 的设备。',
  ),
  term(
    ['PMP', '物理内存保护'],
    "Physical memory protection: M mode's list of the addresses that lower modes may use.",
    'M 模式设定的一张表，规定更低的模式可以访问哪些物理地址。',
  ),
  term(['Polling', '轮询'], 'Asking a device again and again whether it is ready.', '一遍遍地问设备是否就绪。', {
    english: 'poll(s|ed|ing)?',
  }),
  term(
    ['Preemption', '抢占'],
    'Taking a hart from a process that has not asked to give it up, usually at a tick.',
    '进程没有主动让出，内核也把 hart 收回来，通常发生在 tick 到来时。',
    { english: 'preempt(s|ed|ion)?' },
  ),
  term(
    ['Programmed I/O', '程序控制 I/O'],
    "Moving data through a device's registers, with a load or a store by the hart for each piece.",
    '数据经由设备的寄存器传送，每一份都要 hart 执行一次 load 或 store。',
  ),
  term(
    ['Race', '竞争'],
    'A fault that depends on the order in which two pieces of code happen to run.',
    '结果取决于两段代码碰巧以什么顺序执行的错误。',
    { english: 'races?(?! lab)', chinese: '竞争(?!实验室)' },
  ),
  term(
    ['Readers and writers', '读进程与写进程'],
    'Processes that are in `read`, and those that are in `write`.',
    '正在调用 `read` 的进程，和正在调用 `write` 的进程。',
    { chinese: '读进程|写进程' },
  ),
  term(
    ['Ring buffer', '环形缓冲区'],
    'An array used as a queue, with a read index and a write index that wrap round.',
    '当作队列用的数组，读、写两个下标到了末尾就绕回开头。',
    { english: '(?<!(to|will) )ring( buffer)?' },
  ),
  term(
    ['Seed', '种子'],
    'The number that decides how harts take turns on this machine. The same seed and input give the same run.',
    '决定这台机器上各个 hart 如何轮流执行的数。种子和输入相同，运行过程就完全相同。',
  ),
  term(
    ['Sequential consistency', '顺序一致性'],
    'All harts see all loads and stores in one order. It holds on this machine, but not on real RISC-V without fences.',
    '所有 hart 看到的 load 和 store 顺序都一样。这台机器满足这一点，真实的 RISC-V 不加 fence 则不保证。',
  ),
  term(
    ['Sleep and wakeup', '睡眠与唤醒'],
    'Giving up the hart until something has happened, and saying that it has.',
    '让出 hart 去等某件事发生，以及通知这件事已经发生。',
    { english: 'sleep(s|ing)?|asleep', chinese: '睡眠' },
  ),
  term(
    ['Software interrupt', '软件中断'],
    'An interrupt raised by setting a bit. `timervec` uses one to hand a tick to the kernel.',
    '由软件置位引发的中断。`timervec` 用它把 tick 转交给内核。',
  ),
  term(
    ['Spinlock', '自旋锁'],
    'A lock whose waiters loop until it is free. In xv6, interrupts are off while one is held.',
    '等待者原地循环、直到锁被释放的锁。在 xv6 里，持有它期间中断是关着的。',
  ),
  term(
    ['Sstc', 'Sstc 扩展'],
    'The extension that gives S mode its own alarm, `stimecmp`. xv6 has used it since July 2024.',
    '让 S 模式拥有自己的闹钟 `stimecmp` 的扩展。xv6 从 2024 年 7 月起使用它。',
  ),
  term(['Supervisor mode', 'S 模式（监管者模式）'], 'The mode that the kernel runs in.', '内核运行时所处的模式。', {
    chinese: 'S 模式|监管者模式',
  }),
  term(
    ['System call', '系统调用'],
    "A process's request to the kernel, such as `read`, made with the `ecall` instruction.",
    '进程通过 `ecall` 指令向内核提出的请求，例如 `read`。',
  ),
  term(
    ['Tick', '时钟节拍'],
    'One of the regular timer interrupts by which the kernel keeps time and shares out harts.',
    '周期性的时钟中断，内核靠它计时，也靠它把 hart 分给各个进程。',
  ),
  term(
    ['Timer', '时钟'],
    'The device that counts time, and interrupts a hart when the count reaches its alarm.',
    '负责计时的设备，计数走到某个 hart 的闹钟时就向它发中断。有的教材叫它定时器。',
    { chinese: '时钟(中断)?(?!信号)' },
  ),
  term(
    ['Top half', '上半部'],
    "In xv6's terms, the part of a driver that runs for a process, inside its system call. It may sleep.",
    '在 xv6 的说法里，指驱动中替某个进程、在它的系统调用里运行的那部分。它可以睡眠。',
  ),
  term(
    ['Trap', '陷入'],
    'A forced jump to a handler, for an interrupt or an exception.',
    '因中断或异常而被迫跳到处理函数。',
    { chinese: 'trap' },
  ),
  term(
    ['Trigger level', '触发阈值'],
    'How many bytes the receive FIFO gathers before the UART interrupts.',
    '接收 FIFO 攒够多少个字节，UART 才发中断。',
  ),
  term(
    ['UART', '通用异步收发传输器'],
    'A universal asynchronous receiver and transmitter, which turns bytes into bits on a wire, and back.',
    '把字节变成线路上的一串位、再把位拼回字节的设备，也就是串口。',
  ),
  term(
    ['User mode', 'U 模式（用户模式）'],
    'The mode that programs run in, with no access to devices.',
    '普通程序运行时所处的模式，不能直接访问设备。',
    { chinese: 'U 模式|用户模式' },
  ),
  term(
    ['Virtqueue', 'virtio 队列'],
    'The memory that a virtio device shares with its driver: descriptors, an available ring and a used ring.',
    'virtio 设备和驱动共享的一片内存，包括描述符表、avail 环和 used 环。',
  ),
  term(
    ['Virtual time', '虚拟时间'],
    "The machine's own time: 10 nanoseconds an instruction on each hart, however fast the page shows it.",
    '机器自己的时间：每个 hart 的每条指令算 10 纳秒，与页面播放得多快无关。',
  ),
  term(
    ['Volatile', 'volatile 限定符'],
    'The C qualifier that makes the compiler keep every access to an object, in order with other volatile accesses only.',
    'C 语言的限定符，要求编译器保留对这个对象的每一次读写。它只保证 volatile 访问彼此之间的顺序。',
  ),
];

/**
 * The Chinese has one word for each thing. These are the words that it uses, with patterns for those that it does not.
 * Some of those may stand in the glossary, or in brackets after the word, and nowhere else.
 */
export const chineseUsage: Record<string, string> = {
  时钟: '定时器|计时器',
  闹钟: '期限|到期',
  主板: '板子|开发板',
  读进程: '读者|读的进程',
  写进程: '写者|写的进程',
  处理函数: '处理程序|服务例程',
  竞争: '竞态',
  触发阈值: '触发水位|触发级别',
  除数: '分频系数',
  下标: '索引',
  'U 模式': '用户态',
  'S 模式': '内核态',
  睡眠: '休眠',
  仪表: '面板',
  'avail 环': 'available 环|可用环',
  console: '控制台',
  channel: '等待通道',
  pending: '(?<!等)待处理|挂起',
  claim: '领取|认领',
  trap: '陷入|陷阱',
  tick: '节拍|滴答',
  hart: '硬件线程',
  fence: '内存屏障|栅栏',
  modem: '调制解调器',
};
