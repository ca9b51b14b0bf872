import { expect, it } from 'vitest';
import { INPUT_ERROR_MESSAGES } from '#emulator/machine/input-error.ts';
import { INPUT_ERROR_MESSAGES_ZH_CN } from '#emulator/machine/input-error.zh-cn.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { Builder } from '#emulator/toolchain/index.ts';
import { inChinese } from '#site/i18n/diagnostics.zh-cn.ts';
import { describeError } from '#site/i18n/input-errors.ts';
import { assembleProgram } from '../../support/assembly.ts';
import { placeholders } from '../../support/placeholders.ts';

it.each([
  ['preprocessor', 'a.c', '#include "gone.h"', 'gone.h'],
  ['compiler', 'a.c', 'int f(void) { return gone; }', 'gone'],
  ['back end', 'a.c', 'void f(void) { asm("" ::: "gone"); }', 'gone'],
  ['assembler', 'a.S', 'gone a0', 'gone'],
  ['linker', 'a.S', '.globl _start\n_start: call gone', 'gone'],
  ['Builder', 'build.json', '{ "version": 1, "gone": 1 }', 'gone'],
])('says in Chinese what the %s finds', (_, file, text, name) => {
  const [first] = new Builder().build({ 'build.json': '{ "version": 1 }', [file]: text }).diagnostics;
  const { message } = inChinese(first);
  expect(message).toMatch(/\p{Script=Han}/u);
  expect(message).toContain(name);
});

it('says in Chinese what is wrong with an image or a setting', () => {
  const said = (options) => {
    try {
      return new Machine(options);
    } catch (error) {
      return describeError(error, 'zh-cn');
    }
  };
  const kernel = assembleProgram('wfi');
  expect(said({ kernel: kernel.subarray(0, 30) })).toBe('内核不完整：它只有 30 字节，而文件头要到第 64 字节才结束。');
  expect(said({ kernel, virtio: 3 })).toBe('设置 virtio 必须是 1 或 2，不能是 3。');
  expect(placeholders(INPUT_ERROR_MESSAGES_ZH_CN)).toEqual(placeholders(INPUT_ERROR_MESSAGES));
});
