import assert from 'node:assert/strict';
import { KEYBOARD } from '#emulator/debug/search/move.ts';
import type { Experiment } from '#site/labs/experiment.ts';
import { processes } from '../instruments.ts';
import { kernel } from '../programs.ts';
import { eagerLab, oneHart, oneReader, twoReaders, unprotected } from '../races.ts';
import { assertNoRace, labOf, readerIn, scene, searched, trapsAfter, typedAt, WORKS } from './shared.ts';

/** The lab stops the clock before `milliseconds`, so the explanation stays folded until it is asked for. */
const race = { ...scene, instruments: [eagerLab], milliseconds: 60 };

export const experiments: Experiment[] = [
  {
    ...race,
    ...oneReader,
    id: 'be-the-scheduler',
    changes: [],
    title: { en: 'Be the scheduler', 'zh-cn': '自己当一回调度器' },
    question: {
      en: 'The machine stops as `cat` enters `consoleread`. Give its hart one line, so that it has the lock. Land the `x`. Now move the other hart twice. Where will it be?',
      'zh-cn':
        '`cat` 刚进入 `consoleread`，机器就停住了。让它所在的 hart 走一行，拿到锁；送入按键 `x`；再让另一个 hart 走两步。它会停在哪里？',
    },
    choices: [
      {
        en: 'Still idle: an interrupt waits while any hart holds a lock',
        'zh-cn': '仍然空闲：只要有 hart 拿着锁，中断就得等着',
      },
      {
        en: 'In the handler, going round a loop in `acquire`',
        'zh-cn': '在中断处理函数里，绕着 `acquire` 的循环打转',
        right: true,
      },
      { en: 'Asleep, until the lock is free', 'zh-cn': '睡着了，等锁空出来' },
    ],
    explanation: {
      en: 'The reader’s hart has turned off its own interrupts, and nobody else’s. So the other hart takes the interrupt, gets as far as `acquire`, and spins. Give it as many turns as you like: `cons.e` does not move.\n\nOnly the reader can free it. Two more lines take the reader into `sleep`, which lets go of the lock, and then the handler goes on. Try any other order, or have Find a race try a thousand. The line is read exactly once.',
      'zh-cn':
        '读进程的 hart 关掉的只是自己的中断，管不到别人。于是另一个 hart 接下中断，一直走到 `acquire`，开始自旋。再给它多少步都没用，`cons.e` 纹丝不动。\n\n只有读进程能让它脱身。再走两行，读进程进入 `sleep` 并放开锁，中断处理函数就能继续了。你可以换任何顺序再试，也可以让“寻找竞争”替你试上一千种：这一行总是恰好被读到一次。',
    },
    expect(outcome) {
      const lab = labOf(outcome);
      const reader = readerIn(lab);
      const other = 1 - reader;
      lab.move(reader, KEYBOARD, other, other);
      const { halt, place, inHandler } = lab.board.scene.harts[other];
      assert.deepEqual([halt, place?.function, inHandler], ['spinning', 'acquire', true]);
      assert.deepEqual(lab.move(other).board.rows.at(-1)?.changes, []);
      assert.equal(lab.move(reader, reader, other).board.scene.harts[other].place?.function, 'consoleintr');
      assertNoRace(outcome);
    },
  },
  {
    ...race,
    ...twoReaders,
    id: 'two-readers',
    changes: [
      {
        label: { en: 'Take the lock out of `consoleread`', 'zh-cn': '去掉 `consoleread` 里的锁' },
        edits: unprotected.reader,
      },
    ],
    title: { en: 'Two readers, two harts', 'zh-cn': '两个读进程，两个 hart' },
    question: {
      en: 'Two copies of `cat` are asleep in `read`, and `x` and Enter are about to be typed. Apply the change, then press Find a race. What is the worst that can happen to the `x`?',
      'zh-cn':
        '两个 `cat` 都睡在 `read` 里，马上会有人敲下 `x` 和回车。应用改动，再按“寻找竞争”。最坏的情况下，这个 `x` 会怎样？',
    },
    choices: [
      { en: 'Nothing: one reader or the other gets it', 'zh-cn': '不会怎样：反正总有一个读进程拿到它' },
      { en: 'Both readers get it', 'zh-cn': '两个读进程都拿到它', right: true },
      { en: 'The harts deadlock over it', 'zh-cn': '两个 hart 因为抢它而死锁' },
    ],
    explanation: {
      en: 'One reader loads `c` from `cons.buf` and is stopped before `cons.r++`. To the other, the byte still looks unread, so it takes the whole line. Then the first goes on, with an `x` that has already been delivered.\n\nLook at the indices too. Two bytes were typed and `cons.r` went up three times, so it has passed `cons.w`. Press Continue and type `abc` and Enter: the `a` is never read. The damage shows up later, on a line that raced with nothing.',
      'zh-cn':
        '一个读进程从 `cons.buf` 取出了 `c`，还没来得及 `cons.r++` 就被停住。在另一个读进程看来，这个字节还没人读过，于是它把整行都拿走了。随后第一个读进程继续，把已经被人读走的 `x` 又读了一遍。\n\n再看看下标。只敲了两个字节，`cons.r` 却加了三次，已经越过了 `cons.w`。按“继续”，敲 `abc` 和回车：`a` 永远不会被读到。后果要过一阵才显现，出错的那一行输入本身却和竞争毫无关系。',
    },
    expect(locked, unlocked) {
      const lab = searched(unlocked, 250);
      assert.deepEqual(lab.board.failure, { kind: 'doubled', bytes: [0x78] });
      assert.deepEqual(
        lab.board.scene.reads.map(({ bytes }) => bytes),
        [[0x78, 0x0a], [0x78]],
      );
      assert.equal(lab.value('cons.r'), lab.value('cons.w') + 1);
      assert.match(lab.continueWith('abc\r'), /abc\nbc\n$/);
      assert.match(typedAt(unlocked).output, WORKS);
      assertNoRace(locked);
    },
  },
  {
    ...race,
    ...oneHart,
    id: 'same-hart',
    changes: [
      {
        label: { en: 'Let `acquire` leave interrupts on', 'zh-cn': '让 `acquire` 不关中断' },
        edits: unprotected.interrupts,
      },
    ],
    title: { en: 'The interrupt on the same hart', 'zh-cn': '中断落在同一个 hart 上' },
    question: {
      en: 'This machine has one hart, and every lock is in place. Apply the change. Give the hart one line, land the `x`, and keep giving it lines. What happens?',
      'zh-cn':
        '这台机器只有一个 hart，该加的锁一把不少。应用改动，让 hart 走一行，送入 `x`，再接着让它往下走。会发生什么？',
    },
    choices: [
      { en: 'The handler waits until the reader has finished', 'zh-cn': '中断处理函数等读进程做完再继续' },
      {
        en: 'The handler goes ahead, since its hart has the lock',
        'zh-cn': '锁本来就在这个 hart 手里，中断处理函数直接通过',
      },
      { en: 'Neither of them ever moves again', 'zh-cn': '两边都再也动不了', right: true },
    ],
    explanation: {
      en: 'The handler waits for the lock. The reader would release it, but the reader is underneath the handler, on the same stack, and goes on only when the handler returns. No tick can switch processes either, because a trap turns the kernel’s interrupts off. (The timer still interrupts machine mode, as the next chapter shows, but the kernel never hears of it.)\n\nUndo the change and make the same moves. The key lands, and the hart takes no notice until `sleep` has given up the lock. The interrupt was only put off.',
      'zh-cn':
        '中断处理函数在等锁。读进程本来会释放它，可它正是被打断的那段代码，要等处理函数返回才能继续。也别指望 tick 来切换进程，因为进入 trap 时，内核的中断就关了。（时钟中断照样会进入 M 模式，下一章会讲到，只是内核再也收不到。）\n\n撤销改动，再走同样的几步。按键到了，hart 却不理会，直到 `sleep` 放开锁为止。中断并没有丢，只是被推迟了。',
    },
    expect(asItIs, changed) {
      const { board } = labOf(changed).move(0, KEYBOARD, 0, 0);
      assert.deepEqual(board.failure, { kind: 'deadlock', harts: [0] });
      assert.equal(board.scene.harts[0].under?.function, 'consoleread');
      assert.equal(searched(changed).board.rows.length, 4);
      assert.deepEqual(new Set(trapsAfter(labOf(changed).move(0, KEYBOARD, 0, 0))), new Set(['MTIP']));
      const safe = labOf(asItIs).move(0, KEYBOARD, 0, 0);
      assert.deepEqual(
        safe.board.rows.map(({ entered }) => entered),
        [undefined, undefined, undefined, 'consoleintr'],
      );
      assert.equal(safe.value('cons.lock.locked'), 0);
      assertNoRace(asItIs);
    },
  },
  {
    ...race,
    ...oneReader,
    id: 'other-hart',
    changes: [
      {
        label: { en: 'Take the lock out of `consoleintr`', 'zh-cn': '去掉 `consoleintr` 里的锁' },
        edits: unprotected.handler,
      },
    ],
    title: { en: 'The interrupt on another hart', 'zh-cn': '中断落在另一个 hart 上' },
    question: {
      en: 'The reader still takes the lock, with interrupts off. Only the handler does without. Apply the change, and try to break it by hand before you search. What can go wrong?',
      'zh-cn': '读进程照旧拿锁、关中断，只有中断处理函数不拿锁。应用改动，先自己动手试着弄坏它，再去搜索。哪里会出错？',
    },
    choices: [
      { en: 'Nothing: the two halves write different indices', 'zh-cn': '不会出错：上下两半写的是不同的下标' },
      { en: 'The reader gets a byte before it has been stored', 'zh-cn': '字节还没存好，就被读进程取走了' },
      {
        en: 'The line is in the ring, and the reader never comes for it',
        'zh-cn': '整行都在缓冲区里，读进程却一直不来取',
        right: true,
      },
    ],
    explanation: {
      en: 'The ring itself survives. Each index has one writer, and `cons.w` moves only after the bytes are stored. What breaks is the reader’s decision. It sees that there is no line. Then, on the other hart, the whole line arrives, and `wakeup` finds nobody asleep. Then the reader acts on what it saw, and sleeps.\n\nPress Continue: `cat` says nothing. Type another line and both come out, so this bug would be reported as “sometimes I have to press Enter twice”. With one hart the search finds nothing, since there the reader’s interrupts being off is protection enough.',
      'zh-cn':
        '环形缓冲区本身没事：每个下标只有一方在写，而且字节存好之后 `cons.w` 才前进。出问题的是读进程的判断。它看到还没有完整的一行；接着，另一个 hart 上整行都到了，`wakeup` 却发现没人在睡；然后读进程按照刚才看到的情况，去睡了。\n\n按“继续”，`cat` 一声不吭。再敲一行，两行会一起出来。所以用户报告这个 bug 时会说：“有时候得按两次回车。”如果只有一个 hart，搜索什么也找不到，因为那时读进程关掉中断就足够了。',
    },
    expect(locked, unlocked) {
      const lab = labOf(unlocked);
      const reader = readerIn(lab);
      lab.move(reader, reader, KEYBOARD, KEYBOARD, 1 - reader).send({ kind: 'finish' });
      assert.equal(lab.board.failure?.kind, 'lost-wakeup');
      assert.equal(lab.send({ kind: 'search' }).reading.searched?.found, true);
      assert.deepEqual(lab.turns, [reader, KEYBOARD, 1 - reader, reader]);
      assert.match(lab.continueWith('y\r'), /cat\nx\ny\nx\ny\n$/);
      assertNoRace(unlocked.varied(oneHart));
      assertNoRace(locked);
    },
  },
  {
    ...race,
    ...oneHart,
    id: 'lost-wakeup',
    changes: [
      {
        label: { en: 'Release `lk` first, then take `proc_lock`', 'zh-cn': '先释放 `lk`，再拿 `proc_lock`' },
        edits: unprotected.sleep,
      },
    ],
    title: { en: 'A gap between two locks', 'zh-cn': '两把锁之间的缝隙' },
    question: {
      en: 'Every access to `cons` and to `proc` is still under its lock, and there is just one hart. The change only swaps two statements. Can a wakeup be lost?',
      'zh-cn': '对 `cons` 和 `proc` 的每次访问仍然有锁保护，而且只有一个 hart。改动不过是对调了两条语句。唤醒会丢吗？',
    },
    choices: [
      { en: 'No: that takes a second hart', 'zh-cn': '不会：那得有第二个 hart' },
      {
        en: 'Only if Enter arrives in the few instructions between the two',
        'zh-cn': '只有回车恰好在两句之间的那几条指令里到达才会',
      },
      {
        en: 'Yes, if Enter arrives at any time while the reader holds the lock',
        'zh-cn': '会：读进程拿着锁的任何时候回车到达，都会丢',
        right: true,
      },
    ],
    explanation: {
      en: 'An interrupt that comes while the reader holds `cons.lock` has to wait. It is taken at the first instruction at which interrupts are on, and that is now inside `release(lk)`: after the test, and before the process is marked `SLEEPING`. The handler runs from start to finish in a gap a few instructions wide.\n\nSo locking every variable is not enough. Testing the condition and falling asleep have to be one step, as far as any waker can tell.',
      'zh-cn':
        '读进程拿着 `cons.lock` 时到来的中断只能等着，一旦中断重新打开就立即被处理。而现在，这个时刻落在 `release(lk)` 里面：条件已经检查过了，进程却还没被标成 `SLEEPING`。缝隙只有几条指令宽，却足够整个中断处理函数插进来。\n\n可见，给每个变量都加上锁还不够。对调用 `wakeup` 的一方来说，“检查条件”和“睡下”必须是不可分割的一步。',
    },
    expect(asItIs, swapped) {
      for (const moves of [[0], [0, 0]]) {
        const lab = labOf(swapped).move(...moves, KEYBOARD, KEYBOARD);
        assert.equal(lab.send({ kind: 'finish' }).board.failure?.kind, 'lost-wakeup');
      }
      assert.equal(labOf(swapped).move(0, 0, KEYBOARD, 0).board.scene.harts[0].under?.function, 'sleep');
      assert.equal(searched(swapped).board.failure?.kind, 'lost-wakeup');
      assertNoRace(asItIs);
    },
  },
  {
    id: 'current-process',
    program: kernel,
    settings: { harts: 1 },
    scenario: [
      { wait: '$ ' },
      { paste: 'spin & cat\r' },
      { pause: 40 },
      { slowMotion: true },
      { type: '\x03\x10\x03', gap: 35 },
    ],
    speed: 0.03,
    milliseconds: 160,
    instruments: [processes],
    changes: [
      {
        label: { en: 'Make Ctrl-C kill the current process', 'zh-cn': '让 Ctrl-C 杀掉当前进程' },
        edits: [
          {
            file: 'console.c',
            find: "  } else if (c == CTRL('U')) {",
            replace: "  } else if (c == CTRL('C')) {\n    myproc()->killed = 1;\n  } else if (c == CTRL('U')) {",
          },
        ],
      },
    ],
    recordedAt: 110,
    title: { en: 'Whom did the key interrupt?', 'zh-cn': '按键打断的是谁？' },
    question: {
      en: '`spin` computes in the background, and `cat` reads the console. Someone presses Ctrl-C to stop `cat`, then Ctrl-P to list the processes, then Ctrl-C again. What does the first Ctrl-C kill?',
      'zh-cn':
        '`spin` 在后台计算，`cat` 在读 console。有人想停掉 `cat`，按了 Ctrl-C，接着按 Ctrl-P 列出进程，然后又按了一次 Ctrl-C。第一次 Ctrl-C 杀掉的是谁？',
    },
    choices: [
      { en: '`cat`, which is reading', 'zh-cn': '正在读的 `cat`' },
      { en: '`spin`, which has nothing to do with the console', 'zh-cn': '和 console 毫无关系的 `spin`', right: true },
      { en: '`sh`, which started them both', 'zh-cn': '启动它们的 `sh`' },
    ],
    explanation: {
      en: '`cat` is waiting for a key, so it is asleep, and a sleeping process is not the current one on any hart. The key interrupts `spin`, and `spin` dies.\n\nBy the second Ctrl-C nothing is left to run. The interrupt arrives in the scheduler, `myproc()` is 0, and the store through that pointer faults, which makes the kernel panic.',
      'zh-cn':
        '`cat` 在等按键，所以它睡着；睡着的进程不是任何一个 hart 的当前进程。按键打断的是 `spin`，死的也就是 `spin`。\n\n到第二次 Ctrl-C 时，已经没有进程可运行了。中断落在调度器里，`myproc()` 是 0，通过这个指针写入，就引发了异常，内核随即 panic。',
    },
    expect(asItIs, changed) {
      assert.match(asItIs.output, /running +spin/);
      assert.match(changed.output, /sleeping cat\n+panic: store \w+ fault in the kernel/);
      assert.doesNotMatch(changed.output, /\d \w+ +spin/);
    },
  },
];
