import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AstroIntegration } from 'astro';
import { build } from 'esbuild';
import { TARGETS } from './browsers.ts';
import { pathsIn } from './files.ts';

const WORKER = 'service-worker.js';

/** Writes a service worker that keeps all of dist/. It must come last, when no file will change again. */
export function offline(): AstroIntegration {
  return {
    name: 'offline',
    hooks: {
      'astro:config:setup': ({ command, injectScript }) => {
        if (command === 'build') injectScript('page', "import '#site/workers/offline/register.ts';");
      },
      'astro:build:done': ({ dir }) => writeServiceWorker(fileURLToPath(dir)),
    },
  };
}

export async function writeServiceWorker(root: string): Promise<void> {
  const digest = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('base64');
  const files = pathsIn(root)
    // Hosts do not serve hidden files.
    .filter((file) => file !== WORKER && !/(^|\/)\./.test(file))
    .map((file) => [file.replace(/(^|\/)index\.html$/, '$1'), `sha256-${digest(readFileSync(join(root, file)))}`]);
  const list = JSON.stringify(files);
  await build({
    entryPoints: ['src/workers/offline/service-worker.ts'],
    outfile: join(root, WORKER),
    define: { FILES: list, BUILD: JSON.stringify(digest(list)) },
    minify: true,
    target: TARGETS,
  });
}
