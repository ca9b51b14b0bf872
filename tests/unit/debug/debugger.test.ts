import { describe, expect, it } from 'vitest';
import { interrupts } from '#content/labs/programs.ts';
import { assemblyOf } from '#emulator/debug/inspect/assembly.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { playFor, startRun } from '../../support/labs.ts';
import { atPrompt, calls, currentLine, inspect, kernelRun, lineOf, press, resume, stateOf, type } from './debugging.ts';

const symbol = (name) => ({ kind: 'symbol', name });
const line = (file, text) => ({ kind: 'line', file, line: lineOf(file, text) });
const watch = (expression, on = 'write') => ({ kind: 'watch', expression, on });
const times = (count, action) => Array.from({ length: count }, action);
const textOf = (run, expression) => inspect(run, expression).text;

/** Types at the shell, and runs to a stop. */
function stoppedAt(stop, typed = 'echo hi there\r') {
  const run = atPrompt();
  run.debugger.setStops([stop]);
  type(run, typed);
  expect(resume(run)).toBe(true);
  return run;
}

describe('stepping', () => {
  it('goes into a call, over one, and out', () => {
    const run = stoppedAt(line('console.c', 'consputc(c); // echo'));
    expect(press(run, 'line')).toBe('void consputc(int c)');
    expect(press(run, 'line')).toBe('uartputc_sync(c);');
    expect(press(run, 'over')).toBe('}');
    press(run, 'out');
    expect(calls(run).slice(0, 2)).toEqual(['consoleintr', 'uartintr']);
  });

  it.each(['line', 'instruction'])('by %s, 300 forward and 300 back passes through the same states', (unit) => {
    const run = atPrompt();
    type(run, 'x');
    const states = [stateOf(run.machine)];
    const functions = new Set();
    for (let count = 1; count <= 300; count++) {
      press(run, unit);
      functions.add(calls(run)[0]);
      if (count % 20 === 0) states.push(stateOf(run.machine));
    }
    expect(functions).toContain('consoleintr');
    for (let count = 300; count > 0; count--) {
      if (count % 20 === 0) expect(stateOf(run.machine)).toBe(states.pop());
      press(run, `${unit}-back`);
    }
    expect(stateOf(run.machine)).toBe(states.pop());
  });

  it('finds the lines that led to a breakpoint, as stepping forward would', () => {
    const run = stoppedAt(symbol('uartintr'));
    const forward = [currentLine(run), ...times(25, () => press(run, 'line'))];
    const { moment } = run.session;
    const other = stoppedAt(symbol('uartintr'));
    other.session.goTo(moment);
    expect(times(25, () => press(other, 'line-back'))).toEqual(forward.slice(0, -1).reverse());
  });

  it('passes over the assembly of a trap from C, and goes by assembly lines from assembly', () => {
    const run = stoppedAt(symbol('timervec'), '');
    expect(press(run, 'line')).toBe('sd a0, SAVED_A0(t0)');
    run.debugger.setStops([symbol('kerneltrap')]);
    resume(run);
    press(run, 'line-back');
    expect(calls(run)[0]).toBe('scheduler');
  });

  it('stays with a chosen hart, though it sleeps while another works', () => {
    const run = stoppedAt(symbol('sys_write'));
    run.debugger.setStops([]);
    const { machine } = run;
    while (!machine.harts.some((hart) => hart.waiting)) run.advance({ steps: machine.steps + 100 });
    expect(machine.harts.some((hart) => !hart.waiting)).toBe(true);
    const sleeper = machine.harts.find((hart) => hart.waiting);
    run.debugger.chooseHart(sleeper.id);
    const before = sleeper.retired;
    press(run, 'instruction');
    expect(run.debugger.hart).toBe(sleeper);
    expect(sleeper.retired - before).toBeLessThanOrEqual(1);
    expect(sleeper.waiting).toBe(false);
  });

  it('over a sleep lets the machine run, and comes back in the same process once it is woken', () => {
    const run = stoppedAt(line('console.c', 'sleep(&cons.r'), '\r');
    run.debugger.setStops([]);
    const stack = run.debugger.stack()[0].address;
    press(run, 'over');
    expect(run.state).toBe('running');
    type(run, 'ls\r');
    expect(resume(run)).toBe(true);
    expect(currentLine(run)).toMatch(/^while \(cons.r >= cons.w/);
    expect(run.debugger.stack()[0].address).toBe(stack);
    expect(textOf(run, 'cons.w')).toBe('4');
  });

  it('says when the machine waits for input, then steps into the handler of a key', () => {
    const run = startRun(programRecipe(interrupts));
    playFor(run, 100);
    press(run, 'line');
    expect(run.debugger.outcome).toEqual({ kind: 'waits-for-input' });
    type(run, 'k');
    times(3, () => press(run, 'line'));
    expect(run.debugger.outcome).toEqual({ kind: 'stepped' });
    expect(calls(run)).toContain('kerneltrap');
  });

  it('stops at power-on going back, and steps back from power-off', () => {
    const fresh = kernelRun();
    press(fresh, 'line');
    times(2, () => press(fresh, 'line-back'));
    expect([fresh.machine.steps, fresh.debugger.outcome.kind]).toEqual([0, 'at-start']);

    const run = atPrompt();
    type(run, 'poweroff\r');
    playFor(run, 100);
    expect(run.state).toBe('exited');
    press(run, 'line-back');
    expect(run.state).toBe('paused');
    expect(calls(run)).toContain('syscall');
  });
});

describe('stops', () => {
  it('are met in order going forward, and in reverse going back, without changing the run', () => {
    const run = stoppedAt(line('console.c', 'cons.buf[cons.e++'), 'abc');
    const character = () => String.fromCharCode(Number(textOf(run, 'c')));
    expect([character(), ...times(2, () => resume(run) && character())]).toEqual(['a', 'b', 'c']);
    expect(times(2, () => press(run, 'reverse') && character())).toEqual(['b', 'a']);
    expect(resume(run) && character()).toBe('b');
    times(2, () => press(run, 'reverse'));
    expect([run.machine.steps, run.debugger.outcome.kind]).toEqual([0, 'at-start']);

    const unwatched = atPrompt();
    type(unwatched, 'abc');
    playFor(unwatched, 20);
    run.session.goTo(unwatched.session.moment);
    expect(stateOf(run.machine)).toBe(stateOf(unwatched.machine));
  });

  it('work in a user program, and in no other that has code at the same address', () => {
    const run = stoppedAt(line('user/echo.c', 'printf(word'), 'ls\ryes n 2\recho hi there\r');
    expect(run.code.locate(run.debugger.hart)).toMatchObject({ program: 'echo', function: 'main' });
    expect(textOf(run, '*word')).toMatch(/ "hi"$/);
    expect(resume(run) && textOf(run, '*word')).toMatch(/ "there"$/);
    expect(resume(run)).toBe(false);
    press(run, 'reverse');
    expect(textOf(run, '*word')).toMatch(/ "there"$/);
  });

  it('watch a variable, and name the line that wrote it', () => {
    const run = stoppedAt(watch('cons.w'));
    expect(run.debugger.outcome.place).toMatchObject({
      file: 'console.c',
      line: lineOf('console.c', 'cons.w = cons.e'),
    });
    expect(textOf(run, 'cons.w')).toBe('14');
  });

  it('tell apart two device registers that share an address', () => {
    const run = stoppedAt(watch('uart.RHR'), 'q');
    expect(run.debugger.outcome).toMatchObject({
      access: { write: false, value: 113 },
      place: { function: 'uartgetc' },
    });
    run.debugger.setStops([watch('THR')]);
    resume(run);
    expect(run.debugger.outcome).toMatchObject({
      access: { write: true, value: 113 },
      place: { function: 'uartputc_sync' },
    });
    press(run, 'reverse');
    expect(run.debugger.outcome.access.value).toBe(' '.charCodeAt(0));
  });

  it('slide to the next line with code, or say what is wrong', () => {
    const run = kernelRun();
    const brace = lineOf('uart.c', 'void uartintr(') + 1;
    run.debugger.setStops([
      { kind: 'line', file: 'uart.c', line: brace },
      line('uart.c', '#define RHR'),
      symbol('nothing'),
      watch('cons.x'),
      watch('$a0'),
    ]);
    expect(run.debugger.stops.map(({ target }) => target.problem ?? target.line)).toEqual([
      brace + 1,
      'no-code',
      'unknown-name',
      'unknown-member',
      'not-in-memory',
    ]);
  });
});

describe('looking', () => {
  it('unwinds through an interrupt, and reads the variables of a caller', () => {
    const run = stoppedAt(symbol('consputc'));
    expect(calls(run).slice(0, 7)).toEqual([
      'consputc',
      'consoleintr',
      'uartintr',
      'devintr',
      'kerneltrap',
      'kernelvec',
      'scheduler',
    ]);
    run.debugger.depth = 3;
    expect(textOf(run, 'irq')).toBe('10');
    const assembly = assemblyOf(run.debugger.stack()[3]);
    expect(assembly.find(({ current }) => current)).toMatchObject({
      mnemonic: 'jal',
      operands: 'uartintr',
      line: lineOf('trap.c', 'uartintr();'),
    });
  });

  it('shows structs, arrays, pointers, enums and strings, and disturbs nothing', () => {
    const run = stoppedAt(watch('cons.w'));
    const before = stateOf(run.machine);
    expect(textOf(run, 'cons.buf')).toBe('"echo hi there\\n"');
    expect(textOf(run, 'cons.buf[cons.r]')).toBe("101 'e'");
    expect(textOf(run, 'proc[1].state')).toBe('SLEEPING');
    expect(textOf(run, 'proc[1].parent->name')).toBe('"init"');
    expect(textOf(run, '(*proc[1].parent).pid')).toBe('1');
    expect(textOf(run, 'cons.lock')).toMatch(/^\{locked: 1, name: 0x\w+ "cons", cpu: 0x\w+ <cpus/);
    expect(textOf(run, 'devsw[1].read')).toMatch(/<consoleread>$/);
    const parent = inspect(run, 'proc[1].parent', ['proc[1].parent']);
    expect(parent.parts).toContainEqual(expect.objectContaining({ expression: 'proc[1].parent->pid', text: '1' }));
    expect(inspect(run, 'cons.buf', ['cons.buf']).more).toBe(64);
    expect(inspect(run, 'proc[0].parent->pid').lack).toBe('unreadable');
    const problems = ['', 'cons.', 'cons.buf[1', 'cons.r + 1', '*cons.r', 'proc[0x]'].map(
      (text) => inspect(run, text).problem,
    );
    expect(problems).toEqual(['syntax', 'syntax', 'syntax', 'syntax', 'not-a-pointer', 'syntax']);
    expect(stateOf(run.machine)).toBe(before);
  });
});
