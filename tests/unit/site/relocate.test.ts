import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { relocateScript } from '#site/build/relocate.ts';

it.each([`"/__root__/a/"`, `'/__root__/'+'a/'`, '`/__root__/a/`', `\`/__root__/\${\`a\`}/\``])(
  'makes %s start at the site’s root',
  (literal) => {
    const script = relocateScript(literal, '../').replace('import.meta.url', '"file:///course/book/_astro/page.js"');
    expect(runInNewContext(script, { URL })).toBe('/course/book/a/');
  },
);
