import { defineStrings } from '../i18n/language.ts';
import type { LinkFault } from './link.ts';

export const linkFaults = defineStrings<Record<LinkFault, string>>(
  {
    empty: 'This page opens shared runs. Paste a link here, or press Share under any run to make one.',
    noLink: 'That is not a link to a run, which has “#v1.” in it and ends in “.end”.',
    damaged: 'This link is damaged or cut short, so ask for it again and copy all of it, up to “.end”.',
    tooLarge: 'This link is over the limit of 1,000,000 characters, or 4 MiB once unpacked.',
    newer: 'This link comes from a later edition of the book, which this one cannot read.',
  },
  {
    empty: '这个页面用来打开别人分享的运行。把链接粘贴到这里即可；在任意一次运行中点“分享”就能生成链接。',
    noLink: '这不是分享运行的链接：那种链接里含有“#v1.”，并以“.end”结尾。',
    damaged: '这个链接已损坏或不完整，请让对方重新发送，并一直复制到末尾的“.end”。',
    tooLarge: '这个链接超出了上限：最多 1,000,000 个字符，解压后最多 4 MiB。',
    newer: '这个链接来自本书更新的版本，当前版本无法读取。',
  },
);
