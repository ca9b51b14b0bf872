import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AstroIntegration } from 'astro';
import { pathsIn, readFiles } from '../files.ts';
import { deadLinks } from './links.ts';
import { pastedCode } from './pasted-code.ts';
import { untranslatedStrings } from './strings.ts';
import { untranslatedPages } from './translations.ts';

/** Fails the build on pasted code, a gap in a language or a dead link. It goes after `relocatable`. */
export function contentChecks(): AstroIntegration {
  let root = '';
  return {
    name: 'content-checks',
    hooks: {
      'astro:config:done': ({ config }) => {
        root = fileURLToPath(config.root);
      },
      'astro:build:start': () => {
        const pages = readFiles(join(root, 'content'), /\.mdx$/);
        const stringsIn = (folder: string): string[] =>
          within(folder, untranslatedStrings(readFiles(join(root, folder), /\.tsx?$/)));
        const inPages = within('content', [...pastedCode(pages), ...untranslatedPages(pages)]);
        demandNone([...inPages, ...stringsIn('content'), ...stringsIn('src')]);
      },
      'astro:build:done': ({ dir }) => {
        const site = fileURLToPath(dir);
        demandNone(deadLinks(readFiles(site, /\.html$/), pathsIn(site)));
      },
    },
  };
}

const within = (folder: string, problems: string[]): string[] => problems.map((problem) => `${folder}/${problem}`);

function demandNone(problems: string[]): void {
  if (problems.length > 0) throw new Error(`The book cannot be published:\n${problems.join('\n')}`);
}
