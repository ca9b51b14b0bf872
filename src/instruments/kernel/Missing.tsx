import type { JSX } from 'preact';
import { useLocalized } from '../../i18n/context.ts';
import { defineStrings } from '../../i18n/language.ts';
import { InlineText } from '../../ui/InlineText.tsx';
import type { Lack } from './lack.ts';
import '../panel.css';

const strings = defineStrings(
  {
    missing: (name: string) => `This program has no \`${name}\` of the kind that this instrument reads.`,
    untyped: (name: string) =>
      `Reading \`${name}\` takes its type, and this kernel was built without \`-g\`, or stripped.`,
  },
  {
    missing: (name) => `这个程序里没有本仪表能读的 \`${name}\`。`,
    untyped: (name) => `读取 \`${name}\` 需要它的类型信息，而这个内核编译时没有加 \`-g\`，或者已被 strip。`,
  },
);

export function Missing({ missing, untyped }: Lack): JSX.Element {
  const t = useLocalized(strings);
  return (
    <p class="panel-note">
      <InlineText text={untyped ? t.untyped(missing) : t.missing(missing)} />
    </p>
  );
}
