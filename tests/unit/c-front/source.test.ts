import { describe, expect, it } from 'vitest';
import { decodeSource } from '#emulator/toolchain/source.ts';
import { parse, places, preprocess } from './c-front.ts';

const CLEAN = '// 串口\n#define N \\\n  2\nchar *s = "串口";\nint a[N];\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const gbk = (text) => Buffer.from(text.replaceAll('串口', '\xb4\xae\xbf\xda'), 'latin1');

describe('source as people save it compiles as clean source does', () => {
  it.each([
    ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${CLEAN}`)],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['UTF-16LE', utf16(`\ufeff${CLEAN}`)],
    ['UTF-16BE', utf16(`\ufeff${CLEAN}`).swap16()],
    ['UTF-16LE without a mark', utf16(CLEAN)],
    ['UTF-16BE without a mark', utf16(CLEAN).swap16()],
    ['GBK', gbk(CLEAN)],
    [
      'a GBK comment in a marked UTF-8 file',
      Buffer.concat([Buffer.from('\ufeff'), gbk('// 串口'), Buffer.from(CLEAN.slice(5))]),
    ],
    ['no-break spaces', CLEAN.replaceAll(' ', '\u00a0')],
    ['ideographic spaces', CLEAN.replaceAll(' ', '\u3000')],
    ['a no-break space after a backslash', CLEAN.replace('\\', '\\\u00a0')],
    ['zero-width spaces', CLEAN.replaceAll(';', ';\u200b')],
    ['Ctrl-Z at the end', `${CLEAN}\x1a`],
    ['no last newline', CLEAN.trimEnd()],
  ])('%s', (_, contents) => {
    expect(preprocess(contents).text).toBe('# 4 "main.c"\nchar *s = "串口";\nint a[2];\n');
  });

  it('does not take the second byte of a GBK character for a backslash', () => {
    expect(preprocess(Buffer.from('// \xb4\xae\xbf\xda\xd5\x5c\nint a;', 'latin1')).text).toContain('int a;');
  });

  it('keeps the UTF-8 of a file into which one GBK line was pasted', () => {
    const text = '// 一\n// 二\n';
    expect(decodeSource(Buffer.concat([Buffer.from(text), gbk('// 串口')]))).toBe(`${text}// 串口`);
  });

  it('reads Western text that is not UTF-8 as Windows-1252', () => {
    expect(decodeSource(Buffer.from('/* r\xe9sum\xe9s */', 'latin1'))).toBe('/* résumés */');
  });
});

describe('characters that only look like C', () => {
  it('are named with their replacement', () => {
    expect(parse('int a = 1；').diagnostics[0].message).toBe(
      "'；' (U+FF1B) is not a C character: type the ASCII ';' instead",
    );
  });

  it.each([
    ['int f（int a，int b）;', [6, 12, 18]],
    ['char *s = “hello, world”;', [11]],
    ['char *s = "hello”;', [17]],
    ['char c = ‘a’;', [10]],
    ['int a = 2 – １;', [11, 13]],
    ['int a【2】;', [6, 8]],
  ])('%s has no other error', (source, columns) => {
    expect(places(parse(source))).toEqual(columns.map((column) => `1:${column} pp.mistyped`));
  });

  it('are left alone in strings, comments and skipped groups', () => {
    expect(places(parse('char *s = "“你好”，"; // 好；\n#if 0\n，\n#endif'))).toEqual([]);
  });
});
