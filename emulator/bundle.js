// Compiles the package into dist/, because Node 20 cannot run TypeScript and no Node will inside node_modules.
// In a checkout, npm runs this again before every `npx trapline`. So it is quick when nothing has changed, and it
// never leaves dist/ half written under a command that is starting.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(fileURLToPath(import.meta.url));
const dist = join(root, 'dist');
const entryPoints = { cli: 'src/cli/main.ts', api: 'src/api/index.ts' };

const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isUpToDate() {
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

/** The API's files name no internal type, so each gives its declarations alone, without a check of the whole. */
async function declareTypes() {
  const names = readdirSync(join(root, 'src/api'));
  const declarationOf = (name) => `dist/types/${basename(name, '.ts')}.d.ts`;
  if (names.every((name) => changedAt(`src/api/${name}`) < changedAt(declarationOf(name)))) return;
  const { default: ts } = await import('typescript');
  mkdirSync(join(dist, 'types'), { recursive: true });
  for (const name of names) {
    const source = readFileSync(join(root, 'src/api', name), 'utf8');
    const { outputText, diagnostics } = ts.transpileDeclaration(source, { fileName: name, reportDiagnostics: true });
    if (diagnostics.length > 0) throw new Error(`src/api/${name}: ${diagnostics[0].messageText}`);
    writeFileSync(join(root, declarationOf(name)), outputText.replaceAll(".ts';", ".js';"));
  }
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
await declareTypes();
