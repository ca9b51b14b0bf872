import { expect, it } from 'vitest';
import { decodeBytes } from '#emulator/toolchain/encoding.ts';
import { decodeSource } from '#emulator/toolchain/source.ts';
import { translate } from '#emulator/toolchain/translate.ts';

const GBK = { 串: 'b4ae', 口: 'bfda', 状: 'd7b4', 态: 'ccac', 目: 'c4bf', 录: 'c2bc', 位: 'cebb', 忙: 'c3a6' };
const gbk = (text) =>
  Buffer.concat([...text].map((each) => Buffer.from(GBK[each] ?? each, GBK[each] ? 'hex' : 'utf8')));
const western = (text) => Buffer.from(text, 'latin1');
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

it.each([
  ['another line', join(western('// Zoë \n'), '"naïve"'), '// Zoë \n"naïve"'],
  ['the same line', join('"µs €" ', western('/* Zoë */')), '"µs €" /* Zoë */'],
  ['the same word', join('串口', western('é'), 'ñ'), '串口éñ'],
  [
    'a file with more legacy lines than UTF-8 ones',
    join(western('// à\n// é\n// ü\n'), '"λ"'),
    '// à\n// é\n// ü\n"λ"',
  ],
  ['a file with GBK comments', join(gbk('// 串口\n// 串\n'), '"中断" "café"'), '// 串口\n// 串\n"中断" "café"'],
])('keeps UTF-8 whole beside legacy bytes in %s', (_, bytes, text) => {
  expect(decodeSource(bytes)).toBe(text);
});

it('reads all of a GBK file as GBK, although many of its words are also valid UTF-8', () => {
  const text = '// 串口\n// 状态\n"目录" /* 8 位, uart忙 */';
  expect(decodeSource(gbk(text))).toBe(text);
});

it.each([
  ['a.c', 'char s[] = "naïve";'],
  ['a.S', '.string "naïve"'],
  ['a.s', '.string "naïve"'],
])('puts UTF-8 in the program of %s, whatever its comments hold', (path, source) => {
  const { object } = translate(path, { read: () => join(western('/* Zoë */\n'), source) });
  expect(object.sections.some(({ data }) => Buffer.from(data).includes('naïve\0'))).toBe(true);
});

it.each([
  ['状态', 'd7b4ccac'],
  ['目录', 'c4bfc2bc'],
  ['系统', 'cfb5cdb3'],
  ['模式 位', 'c4a3cabd20cebb'],
])('reads %s as GBK, though its bytes are valid UTF-8', (word, bytes) => {
  expect(decodeBytes(Buffer.from(`2f2f20${bytes}0a`, 'hex'))).toBe(`// ${word}\n`);
});

it.each(['λ', 'ϵ', '10 µs ±½°', 'été, çà', 'да, вижу', 'αβγ', 'ϵͳ 状态'])('leaves %s as UTF-8', (text) => {
  expect(decodeBytes(Buffer.from(`// ${text}`))).toBe(`// ${text}`);
});
