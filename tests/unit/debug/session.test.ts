import { describe, expect, it } from 'vitest';
import { HISTORY_LIMITS } from '#emulator/debug/history.ts';
import { isBefore } from '#emulator/debug/moment.ts';
import { Session } from '#emulator/debug/session.ts';
import { CYCLES_PER_SECOND } from '#emulator/devices/device.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { MIB, RAM_BASE, UART_BASE } from '#emulator/machine/map.ts';
import { render } from '#site/model/check/console-log.ts';
import { assembleProgram } from '../../support/assembly.ts';
import { playFor } from '../../support/labs.ts';
import { snapshotBytes } from '../../support/snapshot-bytes.ts';
import { atPrompt, kernelRun, stateOf, type } from './debugging.ts';

const decode = (bytes) => new TextDecoder().decode(bytes);

/** Types a command that writes to the disk, and notes the state just after events of every kind. */
function eventfulRun() {
  const run = atPrompt();
  const { session, machine } = run;
  const seen = new Set();
  const stop = session.listen({
    event(event) {
      const kind = [event.type, event.hart, event.cause, event.operation]
        .filter((part) => part !== undefined)
        .join(' ');
      if (!seen.has(kind)) session.pause();
      seen.add(kind);
    },
  });
  const marks = [];
  const play = (cycles) => {
    const time = machine.now + cycles;
    while (session.run({ time }) === 'paused') {
      marks.push({ at: session.moment, state: stateOf(machine), text: decode(session.transcript.tail) });
    }
  };
  for (const key of 'echo hi > f\rcat f\r') {
    type(run, key);
    play(key === '\r' ? 20_000_000 : 123_457);
  }
  stop();
  return { run, marks, seen };
}

describe('time travel on the kernel, with 3 harts', () => {
  it('restores the exact state and console, across interrupts, typed input and disk writes', () => {
    const { run, marks, seen } = eventfulRun();
    expect([...seen]).toEqual(expect.arrayContaining(['disk-request write', 'uart-receive', 'trap 2 MTIP', 'wake 1']));
    expect(decode(run.session.transcript.tail)).toMatch(/cat f\nhi\n\$ $/);
    for (const { at, state, text } of [...marks.toReversed(), ...marks]) {
      run.session.goTo(at);
      expect(stateOf(run.machine)).toBe(state);
      expect(decode(run.session.transcript.tail)).toBe(text);
    }
  });

  it('replays a log from power-on to the same state, with or without translation', () => {
    const { run } = eventfulRun();
    run.session.giveTurn(1, 50);
    expect(run.session.give({ kind: 'write', address: UART_BASE + 7, size: 1, value: 42 })).toBe(42);
    expect(run.session.give({ kind: 'read', address: UART_BASE + 7, size: 1 })).toBe(42);
    expect(run.session.give({ kind: 'read', address: 0, size: 1 })).toBeUndefined();
    playFor(run, 7);
    const inputs = JSON.parse(JSON.stringify(run.session.inputs));
    const again = kernelRun({ inputs, settings: { ...run.machine.settings, jit: false } });
    again.session.goTo(run.session.moment);
    expect(stateOf(again.machine)).toBe(stateOf(run.machine));
  });

  it('tells listeners of each thing once, and of a future that new input discards', () => {
    const run = atPrompt();
    const { session } = run;
    const heard = [];
    const note = (what) => heard.push(what);
    session.listen({ event: ({ type, byte }) => type === 'uart-receive' && note(byte), discarded: note });
    session.onReach(run.code.kernel.debug.symbol('consoleintr').address, () => note('consoleintr'));
    const start = session.moment;
    playFor(run, 1);
    type(run, 'a');
    expect(playFor(run, 5)).toBe('a');

    session.goTo(start);
    expect(session.transcript.take().clear).toBe(true);
    expect(playFor(run, 20)).toBe('a');
    expect(heard).toEqual([97, 'consoleintr']);

    session.goTo(start);
    type(run, 'b');
    expect(playFor(run, 20)).toMatch(/\$ b$/);
    expect(heard).toEqual([97, 'consoleintr', start, 98, 'consoleintr']);
    expect(session.inputs).toEqual([{ kind: 'type', bytes: [98], ...start }]);
  });

  it('takes the scenario back with the machine', () => {
    const run = kernelRun({ scenario: [{ wait: '$ ' }, { slowMotion: true }, { type: 'echo xy\r', gap: 10 }] });
    expect(run.scenario.hurrying).toBe(true);
    expect(playFor(run, 70)).toMatch(/\$ echo x$/);
    const middle = run.session.moment;
    expect(playFor(run, 100)).toBe('y\nxy\n$ ');
    run.session.goTo(middle);
    run.session.type(new TextEncoder().encode('!'));
    expect(playFor(run, 100)).toMatch(/\$ echo x!y\nx!y\n\$ $/);
    expect(run.scenario.hurrying).toBe(false);
  });

  it("gives the reader a clean line when they type in the scenario's past", () => {
    const run = kernelRun({ scenario: [{ wait: '$ ' }, { slowMotion: true }, { type: 'echo xy\r', gap: 10 }] });
    playFor(run, 70);
    const middle = run.session.moment;
    playFor(run, 100);
    run.session.goTo(middle);
    type(run, 'echo mine\r');
    // The keys wait for the end of a frame in which the line has been rubbed out.
    expect(render(playFor(run, 20) + playFor(run, 100))).toMatch(/shell\n\$ echo mine\nmine\n\$ ?$/);
  });

  it('tells apart moments between which nothing ran', () => {
    const run = atPrompt();
    const early = run.session.moment;
    run.advance({ time: early.time + 500 });
    const late = run.session.moment;
    expect(late).toEqual({ step: early.step, time: early.time + 500 });
    playFor(run, 50);
    for (const moment of [late, early, late]) {
      run.session.goTo(moment);
      expect(run.session.moment).toEqual(moment);
    }
  });

  it('steps back from a nearby checkpoint after a minute, with its history under the cap', () => {
    const run = atPrompt();
    const { session, machine } = run;
    for (let second = 1; second <= 60; second++) {
      type(run, `ls > f\r`);
      run.advance({ time: second * CYCLES_PER_SECOND });
    }
    expect(machine.steps).toBeGreaterThan(10 * HISTORY_LIMITS.interval);
    expect(pastBytes(session)).toBeLessThan(HISTORY_LIMITS.bytes);
    expect(session.historyBytes).toBeLessThan(HISTORY_LIMITS.bytes);
    const end = machine.steps;
    expect(replayedBy(session, { step: end - 1 })).toBeLessThanOrEqual(HISTORY_LIMITS.interval);
    expect(replayedBy(session, { step: end - 2 })).toBeLessThan(100_000);
    expect(machine.steps).toBe(end - 2);
  });
});

/** What the checkpoints hold beyond the latest, counted afresh. */
function pastBytes({ history }) {
  const snapshots = history.checkpoints.map(({ machine }) => machine);
  return snapshotBytes(snapshots) - snapshotBytes(snapshots.slice(-1));
}

/** How many steps the machine takes on its way to a destination. */
function replayedBy(session, destination) {
  const { machine } = session;
  let steps = 0;
  machine.run = (limits) => {
    const before = machine.steps;
    const reason = Machine.prototype.run.call(machine, limits);
    steps += machine.steps - before;
    return reason;
  };
  session.goTo(destination);
  return steps;
}

describe('the cap on history', () => {
  /** Prints for ever, drains its input, and keeps changing the far ends of 64 pages. */
  const kernel = assembleProgram(`
        li s0, ${UART_BASE}
        auipc s1, 16
    1:  addi s2, s2, 1
        andi t0, s2, 63
        slli t1, t0, 12
        add t1, t1, s1
        addi t1, t1, 2000
        sd s2, 2000(t1)
        addi t0, t0, 48
        sb t0, 0(s0)
        lbu t0, 0(s0)
        j 1b`);
  const limits = { bytes: 8 * MIB, interval: 50_000 };
  const start = () => new Session(new Machine({ kernel, memory: 8, uart: 'instant' }), { limits });

  it('holds for a guest that prints and writes for ever, by thinning the distant past', () => {
    const session = start();
    session.run({ steps: 777_777 });
    const early = { at: session.moment, state: stateOf(session.machine), text: session.transcript.tail };
    session.run({ steps: 6_000_000 });
    expect(pastBytes(session)).toBeGreaterThan(limits.bytes / 2);
    expect(pastBytes(session)).toBeLessThan(session.historyBytes);
    expect(session.historyBytes).toBeLessThanOrEqual(limits.bytes);
    expect(session.transcript.take().bytes.length).toBeLessThanOrEqual(MIB);
    expect(replayedBy(session, { step: 6_000_000 - 1 })).toBeLessThanOrEqual(2 * limits.interval);

    const pieces = [...session.travel(early.at)].length + [...session.travel({ step: 2_000_000 })].length;
    expect(pieces).toBeGreaterThan(1);
    session.goTo(early.at);
    expect(stateOf(session.machine)).toBe(early.state);
    expect(decode(session.transcript.tail)).toBe(decode(early.text));
  });

  it('leaves room for a past when RAM in use is larger than the cap', () => {
    const machine = new Machine({ kernel, memory: 16, uart: 'instant' });
    machine.ram.writeBytes(
      RAM_BASE + 4 * MIB,
      new Uint8Array(10 * MIB).map((_, index) => index),
    );
    const session = new Session(machine, { limits });
    session.run({ steps: 1_000_000 });
    expect(replayedBy(session, { step: 900_000 })).toBeLessThanOrEqual(2 * limits.interval);
  });

  it('holds under endless input, by forgetting the start of the run', () => {
    const session = start();
    for (let round = 0; round < 100; round++) {
      session.type(new Uint8Array(4000).fill(round));
      session.run({ steps: session.machine.steps + 40_000 });
      expect(session.historyBytes).toBeLessThanOrEqual(limits.bytes);
    }
    expect(session.complete).toBe(false);
    const end = { at: session.moment, state: stateOf(session.machine) };
    session.goTo({ step: 0 });
    expect(session.moment).toEqual(session.earliest);
    expect(session.earliest.step).toBeGreaterThan(0);
    while (isBefore(session.moment, end.at)) session.run({ steps: end.at.step });
    expect(stateOf(session.machine)).toBe(end.state);
  });
});
