import type { Failure } from '#emulator/debug/search/invariants.ts';
import { defineStrings, type Language } from '../../i18n/language.ts';
import type { Obstacle } from '../../model/race.ts';
import { glyph } from '../../ui/format.ts';

const strings = defineStrings(
  {
    deadlock: (harts: number[]) =>
      harts.length === 1
        ? `Deadlock. Hart ${harts[0]} spins with interrupts off, and nothing that could free it can run.`
        : `Deadlock. Harts ${harts.join(' and ')} spin, and nothing that could free them can run.`,
    panic: (message: string) => `Panic. The kernel gives up, saying “${message}”.`,
    doubled: (bytes: string) => `Doubled. ${bytes} was read more often than it was typed.`,
    invented: (bytes: string) => `Invented. A read returned ${bytes}, which nobody typed.`,
    lost: (bytes: string) => `Lost. ${bytes} was typed, and no read will return it.`,
    'lost-wakeup': (bytes: string) => `Lost wakeup. ${bytes} is ready to be read, and the reader sleeps on.`,
    'false-end': 'False end. A read returned 0 bytes, which a program takes for the end of its input.',
    silent: 'Nothing is read, even with no race at all. Either no process is reading, or the driver is broken.',
    unfinished: 'This kernel got stuck or stopped before the race could begin.',
    missing: (name: string) => `This program has no \`${name}\`, which the race lab needs.`,
  },
  {
    deadlock: (harts) => `死锁：hart ${harts.join(' 和 hart ')} 在原地自旋，而能让它脱身的代码再也轮不到运行。`,
    panic: (message) => `Panic：内核停止运行，原因是“${message}”。`,
    doubled: (bytes) => `重复：${bytes} 被读到的次数比敲下的次数多。`,
    invented: (bytes) => `无中生有：read 返回了 ${bytes}，可是没有人敲过它。`,
    lost: (bytes) => `丢失：敲下了 ${bytes}，却再没有 read 能读到。`,
    'lost-wakeup': (bytes) => `唤醒丢失：${bytes} 已经可以读了，读进程却还在睡。`,
    'false-end': '误报结束：read 返回了 0 个字节，程序会以为输入已经结束。',
    silent: '即使毫无竞争，也什么都读不到。要么没有进程在读，要么驱动本身坏了。',
    unfinished: '竞争还没开始，这个内核就卡住或停机了。',
    missing: (name) => `竞争实验室需要 \`${name}\`，而这个程序里没有。`,
  },
);

/** One sentence, with `code` between backticks. */
export function describeFailure(language: Language, failure: Failure): string {
  const t = strings[language];
  if (failure.kind === 'deadlock') return t.deadlock(failure.harts);
  if (failure.kind === 'panic') return t.panic(failure.message);
  return 'bytes' in failure ? t[failure.kind](`\`${failure.bytes.map(glyph).join('')}\``) : t[failure.kind];
}

export function describeObstacle(language: Language, found: Obstacle): string {
  const t = strings[language];
  return found.obstacle === 'missing' ? t.missing(found.name) : t.unfinished;
}
