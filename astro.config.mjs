import preact from '@astrojs/preact';
import starlight from '@astrojs/starlight';
import { defineConfig } from 'astro/config';
import { terms } from './content/reference/glossary.ts';
import { browserTargets } from './src/build/browsers.ts';
import { contentChecks } from './src/build/checks/index.ts';
import { head } from './src/build/head.ts';
import { codeTheme } from './src/build/highlight.ts';
import { offline } from './src/build/offline.ts';
import { contentSecurityPolicy } from './src/build/policy.ts';
import { logger, quietBuild } from './src/build/quiet.ts';
import { relocatable } from './src/build/relocate.ts';
import { newChapters } from './src/build/sidebar.ts';
import { frameComponents, lazySearch } from './src/pages/layout/frame.ts';
import { linkTerms } from './src/pages/reference/link-terms.ts';

export default defineConfig({
  // Astro makes a route of every file in its pages/ folder, and src/pages/ holds only what pages are made of.
  srcDir: './src/build',
  logger,
  markdown: { shikiConfig: { theme: codeTheme } },
  vite: { worker: { format: 'es' } },
  integrations: [
    ...quietBuild(),
    // Before Starlight wraps the headings.
    linkTerms(terms),
    starlight({
      title: 'Trapline',
      locales: {
        root: { label: 'English', lang: 'en' },
        'zh-cn': { label: '简体中文', lang: 'zh-CN' },
      },
      // A page's title and its translation come from the page itself. A chapter that is not named here follows those that are.
      sidebar: [
        'introduction',
        'console-input',
        'console-output',
        'concurrency',
        'timers',
        'exercises',
        'playground',
        'saved',
        { label: 'Reference', translations: { 'zh-CN': '参考' }, items: ['registers', 'glossary', 'xv6'] },
      ],
      plugins: [newChapters()],
      markdown: { processedDirs: ['./content/'] },
      customCss: [
        '@fontsource-variable/source-serif-4/wght.css',
        '@fontsource-variable/source-serif-4/wght-italic.css',
        './src/ui/styles/theme.css',
        './src/ui/styles/prose.css',
        './src/ui/styles/controls.css',
        './src/ui/styles/fallbacks.css',
        './src/pages/reference/term.css',
      ],
      head,
      components: {
        ...frameComponents,
        Banner: './src/pages/layout/Banner.astro',
        LanguageSelect: './src/pages/layout/LanguageLink.astro',
      },
      expressiveCode: false,
      // Starlight's needs URLs that hold at any depth. Ours is src/build/pages/404.astro.
      disable404Route: true,
    }),
    preact(),
    lazySearch(),
    browserTargets(),
    // Each of these works on what the one before has left in dist/.
    relocatable(),
    contentChecks(),
    contentSecurityPolicy(),
    offline(),
  ],
});
