/** For the Chinese pages. The toolchain itself never imports this. */
import type { Catalogue } from '../diagnostics.ts';
import type { BuildCode } from './messages.ts';

export const BUILD_MESSAGES_ZH_CN: Catalogue<BuildCode> = {
  'build-bad-json': '这不是合法的 JSON',
  'build-version': '"version" 必须是 1；这个文件可能是为更新的版本写的',
  'build-unknown-key': '没有 "{key}" 这项设置；这里可用的有 {keys}',
  'build-expected-object': '"{key}" 必须是用花括号括起来的对象',
  'build-expected-string': '"{key}" 必须是字符串',
  'build-expected-list': '"{key}" 必须是字符串的列表',
  'build-expected-count': '"{key}" 必须是 1 到 {limit} 之间的整数',
  'build-missing-file': "找不到文件 '{path}'",
  'build-not-source': "'{path}' 不是 .c、.S 或 .s 文件",
  'build-no-sources': '没有可以编译的 .c、.S 或 .s 文件',
  'build-name-too-long': "'{name}' 太长，磁盘上的文件名最多 {limit} 字节",
  'build-name-taken': "磁盘上已经有名为 '{name}' 的文件",
  'build-file-too-large':
    "'{name}' 有 {size} 字节，而磁盘上每个文件最多 {limit} 字节；请调大 build.json 里的 disk.fileBlocks",
  'build-disk-full': '共有 {count} 个文件，而磁盘只能放 {limit} 个；请调大 build.json 里的 disk.entries',
  'build-disk-too-large': '磁盘会超过 {limit} MiB 的上限',
};
