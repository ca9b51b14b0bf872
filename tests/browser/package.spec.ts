import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { fromFirstRelease } from '../support/first-release.ts';
import { expect, openListing, test } from './book.ts';

// A user has the system's Node, and not the newer one that the checkout installs for its own scripts.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
const env = { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/.test(name))), PATH };

let scratch: string;
test.beforeAll(() => {
  scratch = mkdtempSync(join(tmpdir(), 'trapline-package-'));
  execFileSync(process.execPath, ['emulator/bundle.js']);
});
test.afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Packs a folder as it stands, since dist/ is built already, and installs that in an empty one. */
function install(source: string, name: string) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  const write = (file: string, text: string | Buffer) => writeFileSync(join(cwd, file), text);
  const run = (command: string, args: string[], input = '') =>
    execFileSync(command, args, { cwd, env, input, encoding: 'utf8' });
  write('package.json', '{ "type": "module" }');
  const tarball = run('npm', ['pack', resolve(source), '--ignore-scripts', '--silent']).trim();
  run('npm', ['install', tarball, '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error']);
  return { cwd, write, run, trapline: join(cwd, 'node_modules/.bin/trapline') };
}

const firstScriptIn = (page: string) => /```js\n(.*?)```/s.exec(readFileSync(page, 'utf8'))[1];

test('the installed package builds and runs the kernel, grades it by script, and serves the book', async ({ page }) => {
  test.slow();
  const { cwd, write, run, trapline } = install('.', 'course');
  run(trapline, ['build', '-o', 'out']);
  const boot = ['run', 'out/kernel', '--disk', 'out/fs.img'];
  expect(run(trapline, boot, 'echo one  two\npoweroff\n')).toContain('one two');
  write('answer.c', 'int answer(void) { return 42; }');
  expect(run(trapline, ['cc', '-S', 'answer.c', '-o', '-'])).toContain('42');

  const script = firstScriptIn('docs/api.md');
  write('grade.js', script);
  expect(run('node', ['grade.js'])).toBe('pass\n');
  write('released.js', fromFirstRelease('grade.js'));
  expect(run('node', ['released.js'])).toBe('pass\n');
  write('grade.ts', `${script}\n// @ts-expect-error: the declarations are not \`any\`.\nmachine.type(1);`);
  const types = ['--types', 'node', '--typeRoots', resolve('node_modules/@types'), '--lib', 'es2023'];
  run(resolve('node_modules/.bin/tsc'), ['--noEmit', '--strict', '--module', 'nodenext', ...types, 'grade.ts']);

  const server = spawn(trapline, ['serve', '--port', '0'], { cwd, env });
  try {
    const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec((await once(server.stdout, 'data')).join());
    const listing = await openListing(page, `${url}console-output/`, 'uartstart');
    await listing.replace('WriteReg(THR, c);', "WriteReg(THR, c >= 'a' && c <= 'z' ? c - 32 : c);");
    await listing.runInRealTime();
    await expect(listing.terminal).toContainText('STARTING THE SHELL');
  } finally {
    server.kill();
  }
});

test('emulator/ is a package of its own', () => {
  const { write, run, trapline } = install('emulator', 'alone');
  write('example.js', firstScriptIn('emulator/README.md'));
  expect(run('node', ['example.js'])).toBe('exit status 0\n');
  write('released.js', fromFirstRelease('example.js'));
  expect(run('node', ['released.js'])).toBe('exit status 0\n');
  expect(run(trapline, ['run', '--help'])).toContain('--harts');
});
