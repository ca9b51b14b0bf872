import type { AstroIntegration } from 'astro';
import { logHandlers } from 'astro/config';

/** A build says that it has begun, and then only what is wrong. `npm run build -- --verbose` says everything. */
export const logger =
  process.argv.includes('build') && !process.argv.includes('--verbose')
    ? logHandlers.node({ level: 'warn' })
    : undefined;

export function quietBuild(): AstroIntegration[] {
  const announce = (): void => console.log('Building the book, which takes a minute or two.');
  return [
    { name: 'announce', hooks: { 'astro:build:start': announce } },
    // A sitemap needs the site's address, which one build for every host cannot know. Starlight would add one, and warn.
    { name: '@astrojs/sitemap', hooks: {} },
  ];
}
