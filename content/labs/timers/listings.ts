import assert from 'node:assert/strict';
import { peekCsr } from '#emulator/cpu/peek.ts';
import { INTERRUPT, STATUS } from '#emulator/isa/privileged.ts';
import type { Listing } from '#site/labs/listing.ts';
import { millisecondsBetween, type Outcome } from '#site/labs/outcome.ts';
import { clint, harts, processes, timelineWith } from '../instruments.ts';
import { kernel } from '../programs.ts';
import { afterBoot, BOOT, command } from '../scenarios.ts';
import { timerPath } from '../signal-paths.ts';
import { marks, oneHart, TICK_ROWS, taken, twins } from './shared.ts';

const SSTC = { SSTC: '1' };
const POWER_ON = { time: 0 };
const slowlyAfterBoot = [...afterBoot, { slowMotion: true } as const];

const firedAt = (outcome: Outcome): number[] =>
  outcome.events('timer-fire').map((fire) => Math.round(millisecondsBetween(POWER_ON, fire)));

export const listings: Listing[] = [
  {
    ...oneHart,
    id: 'start',
    file: 'start.c',
    region: 'start',
    milliseconds: 15,
    instruments: [harts],
    unreached: ['}'],
    caption: {
      en: 'The kernel gives away every interrupt that it can, and then leaves machine mode.',
      'zh-cn': '内核把能交出去的中断全都交出去，然后离开 M 模式。',
    },
    suggestion: {
      text: {
        en: 'Delegate no interrupts. The first message is sent by polling. Does anything follow it?',
        'zh-cn': '一个中断也不委托。第一条消息是轮询发出的，它后面还会有输出吗？',
      },
      find: 'csr_write(mideleg, 0xffff);',
      replace: 'csr_write(mideleg, 0);',
    },
    expect(asItIs, suggested) {
      const csr = ({ run }: Outcome, name: 'mideleg' | 'mie' | 'sie' | 'mstatus'): number =>
        Number(BigInt.asUintN(32, peekCsr(run.machine.harts[0], name) ?? 0n));
      const delegated = csr(asItIs, 'mideleg');
      assert.equal(delegated & (INTERRUPT.MTIP | INTERRUPT.SSIP | INTERRUPT.SEIP), INTERRUPT.SSIP | INTERRUPT.SEIP);
      assert.deepEqual([csr(asItIs, 'sie'), csr(asItIs, 'mie')], [delegated, delegated | INTERRUPT.MTIP]);
      assert.deepEqual([csr(suggested, 'sie'), csr(suggested, 'mie')], [0, INTERRUPT.MTIP]);
      // Each mret puts back the MIE that the tick found.
      assert.deepEqual([csr(asItIs, 'mstatus') & STATUS.MIE, taken(asItIs, 'MTIP').length], [0, 1]);
      assert.equal(asItIs.output, BOOT);
      assert.equal(suggested.output, 'kernel: booting\n');
    },
  },
  {
    program: kernel,
    id: 'timerinit',
    file: 'start.c',
    region: 'timerinit',
    scenario: slowlyAfterBoot,
    speed: 0.005,
    milliseconds: 25,
    instruments: [clint],
    recordedAt: 17.5,
    caption: {
      en: 'Each of the three harts runs this once. Watch `mtime` close in on their alarms, and the alarms jump ahead.',
      'zh-cn': '三个 hart 各执行一次。看 `mtime` 怎样逼近它们的闹钟，闹钟又怎样向前跳开。',
    },
    suggestion: {
      text: {
        en: 'Give each hart an interval of its own. Which alarm rings most often?',
        'zh-cn': '让每个 hart 使用不同的间隔。哪个闹钟响得最勤？',
      },
      find: 'scratch->interval = TIMER_INTERVAL;',
      replace: 'scratch->interval = TIMER_INTERVAL / (cpuid() + 1);',
    },
    expect(asItIs, suggested) {
      const perHart = (outcome: Outcome): number[] =>
        [0, 1, 2].map((id) => outcome.events('timer-fire').filter(({ hart }) => hart === id).length);
      assert.deepEqual(firedAt(asItIs), [10, 10, 10, 20, 20, 20]);
      assert.deepEqual(perHart(suggested), [2, 4, 7]);
    },
  },
  {
    ...oneHart,
    id: 'timervec',
    file: 'timervec.S',
    region: 'timervec',
    scenario: command('sleep 3; uptime'),
    speed: 0.02,
    milliseconds: 65,
    instruments: [clint],
    recordedAt: 57.5,
    caption: {
      en: 'All the code that runs in machine mode after boot. The command waits for three ticks, and then asks the time.',
      'zh-cn': '启动之后，在 M 模式下运行的代码就只有这些。这条命令先等三个 tick，再查看时间。',
    },
    suggestion: {
      text: {
        en: "Don't tell the kernel. The alarm goes on ringing. Does `sleep 3` end?",
        'zh-cn': '不去通知内核。闹钟照响不误，`sleep 3` 还会结束吗？',
      },
      find: 'csrsi mip, SIP_SSIP     # leave the kernel a software interrupt',
      replace: '# the kernel hears nothing',
    },
    figures(asItIs) {
      const [entry] = taken(asItIs, 'MTIP');
      const exit = asItIs.events('trap-return').find(({ step }) => step > entry.step);
      return { instructions: (exit?.step ?? Number.NaN) - entry.step };
    },
    expect(asItIs, suggested) {
      assert.match(asItIs.output, /\n5 ticks\n\$ $/);
      assert.equal(suggested.output, `${BOOT}sleep 3; uptime\n`);
      assert.equal(taken(suggested, 'MTIP').length, 6);
    },
  },
  {
    ...twins,
    id: 'devintr-tick',
    file: 'trap.c',
    region: 'devintr',
    speed: 0.02,
    milliseconds: 60,
    instruments: [timerPath],
    unreached: ['return NO_INTERRUPT', 'another hart claimed it first', 'no driver for irq'],
    caption: {
      en: '`SCAUSE_TICK` is the code of the software interrupt. Follow a tick that interrupts one of the twins, from the CLINT to `yield`.',
      'zh-cn': '`SCAUSE_TICK` 就是软件中断的编号。跟着一个打断了 `twins` 的 tick，从 CLINT 一步步走到 `yield`。',
    },
    suggestion: {
      text: {
        en: 'Report a tick as if it were any other interrupt. Time is still counted. Do both letters appear?',
        'zh-cn': '把 tick 当作普通的设备中断报告上去。时间照样在计，两个字母还都会出现吗？',
      },
      find: 'return TICK_INTERRUPT;',
      replace: 'return DEVICE_INTERRUPT;',
    },
    expect(asItIs, suggested) {
      assert.equal(new Set(marks(asItIs)).size, 2);
      assert.equal(new Set(marks(suggested)).size, 1);
      assert.equal(suggested.variable('ticks'), 5);
    },
  },
  {
    ...oneHart,
    id: 'tickintr',
    file: 'trap.c',
    region: 'tickintr',
    scenario: command('uptime'),
    speed: 0.005,
    milliseconds: 28,
    instruments: [harts],
    recordedAt: (run) => taken(run, 'SSIP').at(-1),
    caption: {
      en: 'No device holds this interrupt high. It is a bit that software set, and software must clear it.',
      'zh-cn': '这个中断不是哪个设备发出的。它只是软件置上的一个位，也得由软件清掉。',
    },
    suggestion: {
      text: { en: 'Leave the bit set. Does `uptime` ever answer?', 'zh-cn': '不清除这个位。`uptime` 还会有输出吗？' },
      find: '  csr_clear(sip, SIP_SSIP); // or it would interrupt again at once\n',
      replace: '  // The bit stays set.\n',
    },
    expect(asItIs, suggested) {
      assert.match(asItIs.output, /\d ticks/);
      assert.doesNotMatch(suggested.output, /ticks/);
      assert.ok(suggested.variable('ticks') > 1000);
    },
  },
  {
    program: kernel,
    id: 'clockintr',
    file: 'trap.c',
    region: 'clockintr',
    scenario: command('sleep 30; uptime'),
    speed: 0.1,
    milliseconds: 335,
    instruments: [processes],
    recordedAt: 205,
    caption: {
      en: 'The bottom half of the clock. `sleep` waits on the channel `&ticks`, for 30 ticks of 10 ms.',
      'zh-cn': '时钟的下半部。`sleep` 睡在 `&ticks` 这个 channel 上，等待 30 个 10 ms 的 tick。',
    },
    suggestion: {
      text: {
        en: 'Let all three harts count. How long does the `sleep` take now?',
        'zh-cn': '让三个 hart 都来计数。这次 `sleep` 要睡多久？',
      },
      find: '  if (cpuid() != 0)\n    return;\n',
      replace: '  // Every hart counts.\n',
    },
    expect(asItIs, suggested) {
      assert.match(asItIs.output, /\n32 ticks\n/);
      assert.deepEqual([asItIs.variable('ticks'), suggested.variable('ticks')], [33, 99]);
    },
  },
  {
    ...oneHart,
    id: 'sstc',
    file: 'start.c',
    region: 'sstc',
    defines: SSTC,
    scenario: slowlyAfterBoot,
    speed: 0.005,
    milliseconds: 35,
    instruments: [clint],
    recordedAt: 27.5,
    caption: {
      en: 'With `SSTC` defined, this takes the place of the first `timerinit`, the scratch area and `timervec`.',
      'zh-cn': '定义了 `SSTC` 之后，这几行就取代了前面的 `timerinit`、scratch 区和 `timervec`。',
    },
    suggestion: {
      text: {
        en: 'Keep the clock from supervisor mode. What happens at the first tick?',
        'zh-cn': '不允许 S 模式读取时间。第一个 tick 到来时会怎样？',
      },
      find: '  csr_set(mcounteren, MCOUNTEREN_TM);\n',
      replace: '  // Only machine mode may look at the time.\n',
    },
    expect(asItIs, suggested) {
      assert.deepEqual(firedAt(asItIs), [10, 20, 30]);
      assert.match(suggested.output, /panic: illegal instruction/);
    },
  },
  {
    ...twins,
    id: 'sstc-tickintr',
    file: 'trap.c',
    region: 'sstc-tickintr',
    defines: SSTC,
    speed: 0.02,
    milliseconds: 65,
    instruments: [timelineWith({ milliseconds: 60, rows: TICK_ROWS })],
    caption: {
      en: 'The kernel sets the next alarm itself, in C.',
      'zh-cn': '内核自己用 C 代码设置下一次闹钟。',
    },
    suggestion: {
      text: {
        en: 'Choose a different interval each time, without asking machine mode: 10 ms, then 2, then 10.',
        'zh-cn': '不必经过 M 模式，就可以每次选不同的间隔：10 ms、2 ms、再 10 ms……',
      },
      find: 'csr_read(stimecmp) + timer_interval)',
      replace: 'csr_read(stimecmp) + timer_interval / (ticks % 2 ? 1 : 5))',
    },
    expect(asItIs, suggested) {
      assert.deepEqual(firedAt(asItIs), [10, 20, 30, 40, 50, 60]);
      assert.deepEqual(firedAt(suggested).slice(0, 5), [10, 12, 22, 24, 34]);
    },
  },
];
