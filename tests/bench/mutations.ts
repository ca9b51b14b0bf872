// Breaks the driver path one line at a time, and counts the hangs that get no diagnosis and the diagnoses that mislead.
// docs/diagnoses.md gives the method.

import fc from 'fast-check';
import { diagnosisText } from '#emulator/cli/print-diagnosis.ts';
import { Doctor } from '#emulator/debug/diagnoses/doctor.ts';
import { CodeMap } from '#emulator/debug/inspect/code-map.ts';
import { Session } from '#emulator/debug/session.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { buildImage } from '#site/build/programs.ts';
import { CYCLES_PER_MILLISECOND, ScenarioPlayer } from '#site/model/scenario.ts';
import { kernelRecipe, PROMPT } from '../unit/diagnoses/broken-kernels.ts';
import { pointsAt } from './support/blame.ts';
import { driverMutants } from './support/driver-mutants.ts';

const { MUTANTS = '150', MUTANT_SEED = '1', MUTANT_FILTER = '', MUTANT_DETAILS } = process.env;

/** The book's board, and that of `trapline run`. */
const BOARDS = [
  { harts: 3, uart: 'timed', plic: 'spec' },
  { harts: 1, uart: 'instant', plic: 'qemu' },
];
const keys = (text) => ({ type: text, gap: 2 });
const SESSION = [
  ...['echo hx\x7fi\r', 'cat README\r', 'echo one > note; wc < note\r', 'sleep 3\r', 'junk\x15sum 200000\r'].flatMap(
    (line) => [PROMPT, keys(line)],
  ),
  ...[PROMPT, keys('wc\r'), { pause: 10 }, keys('a line\r\x04')],
  // More than the console holds, while nobody reads.
  ...[PROMPT, keys('sleep 5; head 3\r'), { paste: `${'0123456789'.repeat(4)}abcde\r`.repeat(3) }],
  ...[PROMPT, keys('poweroff\r')],
];
/** Virtual milliseconds: between looks at the output, and of silence that makes a hang. */
const [LOOK, SILENCE] = [2, 1000];
/** A silent kernel that has its diagnosis runs on for no more steps than this, since a storm is slow to run. */
const AFTERMATH = 500_000;
/** The unchanged kernel needs under a third of each. */
const [MOST_MILLISECONDS, MOST_OUTPUT] = [2500, 3000];

function play({ settings, scenario }, { kernel, disk, programs }) {
  const machine = new Machine({ ...settings, kernel, disk });
  const session = new Session(machine, { script: new ScenarioPlayer(scenario, (bytes) => machine.type(bytes)) });
  const doctor = new Doctor(machine, () => new CodeMap(kernel, programs), session);
  let [output, spokeAt, newsAtStep] = ['', 0, 0];
  for (let time = LOOK; ; time += LOOK) {
    const stop = doctor.run({ time: time * CYCLES_PER_MILLISECOND });
    const printed = Buffer.from(session.transcript.take().bytes).toString();
    const { diagnoses } = doctor;
    output += printed;
    if (printed) spokeAt = time;
    if (printed || diagnoses.length === 0) newsAtStep = machine.steps;
    const isSilent = time - spokeAt >= SILENCE || machine.steps - newsAtStep > AFTERMATH;
    const end = (outcome) => ({ outcome, output, diagnoses });
    if (stop === 'exit') return end(machine.exitCode === 0 ? 'finishes' : 'panics');
    if (stop === 'idle' || isSilent) return end('hangs');
    if (time >= MOST_MILLISECONDS || output.length > MOST_OUTPUT) return end('prints on and on');
  }
}

const recipeOf = (settings, defines, edits = []) => kernelRecipe({ settings, defines, edits, scenario: SESSION });
const healthy = new Map();

function healthyOutput(settings, defines) {
  const key = JSON.stringify([settings, defines]);
  if (!healthy.has(key)) {
    const recipe = recipeOf(settings, defines);
    const { output, outcome, diagnoses } = play(recipe, buildImage(recipe));
    if (outcome !== 'finishes' || diagnoses.length > 0)
      throw new Error(`The unchanged kernel failed under ${key}:\n${output}`);
    healthy.set(key, output);
  }
  return healthy.get(key);
}

function tryMutant({ file, text, defines }, settings) {
  const recipe = recipeOf(settings, defines, [{ file, text }]);
  let image: ReturnType<typeof buildImage>;
  try {
    image = buildImage(recipe);
  } catch {
    return undefined;
  }
  const result = play(recipe, image);
  if (result.outcome !== 'finishes') return result;
  return {
    ...result,
    outcome: result.output === healthyOutput(settings, defines) ? 'seems to work' : 'prints wrongly',
  };
}

const everyCase = driverMutants()
  .filter(({ file, line, within }) => new RegExp(MUTANT_FILTER).test(`${file}:${line} ${within.name}`))
  .flatMap((mutant) => BOARDS.map((board) => [mutant, board]));
const [cases] = fc.sample(fc.shuffledSubarray(everyCase, { minLength: everyCase.length }), {
  seed: Number(MUTANT_SEED),
  numRuns: 1,
});

const rows = {};
let tried = 0;
for (const [mutant, board] of cases) {
  if (tried === Number(MUTANTS)) break;
  const result = tryMutant(mutant, board);
  if (!result) continue;
  tried++;
  const { outcome, diagnoses } = result;
  const misleads = !diagnoses.every((diagnosis) => pointsAt(diagnosis, mutant));
  const isSilentHang = outcome === 'hangs' && diagnoses.length === 0;
  rows[outcome] ??= { mutants: 0, diagnosed: 0, silent: 0, misleading: 0 };
  rows[outcome].mutants++;
  rows[outcome][diagnoses.length > 0 ? 'diagnosed' : 'silent']++;
  rows[outcome].misleading += Number(misleads);
  if (!misleads && !isSilentHang && !MUTANT_DETAILS) continue;
  const verdict = misleads ? 'MISLEADS' : isSilentHang ? 'SILENT' : 'ok';
  const { file, line, before, after } = mutant;
  console.log(`${verdict}: ${file}:${line} \`${before}\` → \`${after}\` ${outcome} with the ${board.uart} UART`);
  if (isSilentHang) console.log(`  The output ends: ${JSON.stringify(result.output.slice(-70))}`);
  for (const diagnosis of diagnoses) console.log(diagnosisText(diagnosis).replace(/^/gm, '  '));
}
console.log(`${tried} of ${everyCase.length} pairs of a mutant and a board, seed ${MUTANT_SEED}`);
console.table(rows);
