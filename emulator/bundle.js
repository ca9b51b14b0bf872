// Compiles the package into dist/, because Node 20 cannot run TypeScript and no Node will inside node_modules.
// In a checkout, npm runs this again before every `npx trapline`. So it is quick when nothing has changed, and it
// never leaves dist/ half written under a command that is starting.
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(fileURLToPath(import.meta.url));
const dist = join(root, 'dist');
const entryPoints = { cli: 'src/cli/main.ts' };

function isUpToDate() {
  const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const builtAt = Math.min(...Object.keys(entryPoints).map((name) => changedAt(`dist/${name}.js`)));
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((path) => join('src', path));
  return ['bundle.js', 'package.json', ...sources].every((path) => changedAt(path) < builtAt);
}

async function bundle() {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints,
    outdir: dist,
    bundle: true,
    // Each command is its own chunk, so `run` never loads the compiler.
    splitting: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    logLevel: 'warning',
    write: false,
  });
  return outputFiles;
}

/** Chunks are named after their contents, so writing the entry points last switches over in one step. */
function install(files) {
  const isEntry = ({ path }) => Number(basename(path, '.js') in entryPoints);
  mkdirSync(dist, { recursive: true });
  for (const { path, contents } of files.toSorted((a, b) => isEntry(a) - isEntry(b))) {
    writeFileSync(`${path}.${process.pid}`, contents);
    renameSync(`${path}.${process.pid}`, path);
  }
  const current = new Set(files.map(({ path }) => basename(path)));
  for (const name of readdirSync(dist)) {
    if (name.endsWith('.js') && !current.has(name)) rmSync(join(dist, name), { force: true });
  }
}

if (!isUpToDate()) install(await bundle());
