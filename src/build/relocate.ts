import { readdir, readFile, writeFile } from 'node:fs/promises';
import { extname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AstroIntegration } from 'astro';

/** Stands for the site's root during the build. */
const ROOT = '/__root__/';
const ROOT_IN_STRING = new RegExp(`(["'])${ROOT}([^"']*)\\1`, 'g');

/** Makes every URL in dist/ relative, so that one build works under any base path. */
export function relocatable(): AstroIntegration {
  return {
    name: 'relocatable',
    hooks: {
      'astro:config:setup': ({ command, updateConfig }) => {
        if (command === 'build') updateConfig({ base: ROOT });
      },
      'astro:build:done': ({ dir }) => relocateFolder(fileURLToPath(dir)),
    },
  };
}

async function relocateFolder(root: string): Promise<void> {
  for (const entry of await readdir(root, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || !['.html', '.css', '.js'].includes(extname(entry.name))) continue;
    const path = join(entry.parentPath, entry.name);
    const up = `${relative(entry.parentPath, root).replaceAll(sep, '/') || '.'}/`;
    const text = await readFile(path, 'utf8');
    const relocated = path.endsWith('.js') ? relocateScript(text, up) : text.replaceAll(ROOT, up);
    if (relocated.includes(ROOT.slice(0, -1))) throw new Error(`${path} has a URL that cannot be made relative`);
    if (relocated !== text) await writeFile(path, relocated);
  }
}

/** A script's URLs would be taken as relative to the page that runs it, so they are worked out from its own. */
export function relocateScript(script: string, up: string): string {
  const root = `new URL("${up}",import.meta.url).pathname`;
  return script
    .replace(ROOT_IN_STRING, (_, quote, rest) => `(${root}+${quote}${rest}${quote})`)
    .replaceAll(`\`${ROOT}`, `\`\${${root}}`);
}
