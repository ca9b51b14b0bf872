/** For the Chinese pages. The machine itself never imports this. */
import type { InputErrorCode } from './input-error.ts';

export const INPUT_ERROR_MESSAGES_ZH_CN: Record<InputErrorCode, string> = {
  'file-empty': '{role}是个空文件。',
  'file-too-large': '{role}超过了 {limit} MiB 的上限。',
  'not-elf': '{role}不是 ELF 文件。',
  'elf-32-bit': '{role}是 32 位的 ELF 文件，而这台机器运行的是 64 位 RISC-V。',
  'elf-big-endian': '{role}是大端序的 ELF 文件，而这台机器运行的是小端序 RISC-V。',
  'elf-architecture': '{role}是为 {architecture} 编译的，而这台机器运行的是 64 位 RISC-V。',
  'elf-cut-off': '{role}不完整：它只有 {size} 字节，而{part}要到第 {end} 字节才结束。',
  'elf-damaged': '{role}已损坏：它的{part}不符合 ELF 格式。',
  'elf-relocatable': '{role}是还没有链接的目标文件。',
  'elf-not-executable': '{role}是 ELF 文件，但不是可执行程序。',
  'elf-nothing-to-load': '{role}里没有可加载的代码或数据。',
  'segment-outside-ram': '{role}要加载到 {start} 至 {end}，但 RAM 的范围是 {ramStart} 至 {ramEnd}。',
  'segment-needs-memory': '{role}需要 {needed} MiB 内存，而机器只有 {memory} MiB。',
  'entry-outside-ram': '{role}的入口在 {entry}，但 RAM 的范围是 {ramStart} 至 {ramEnd}。',
  'images-overlap': '固件和内核都要加载到 {address}。',
  'no-room-for-device-tree': '装入内核之后，{memory} MiB 内存里放不下设备树了。',
  'kernel-and-disk-swapped': '内核和磁盘给反了：磁盘是 ELF 程序，内核却不是。',
  'disk-is-elf': '给的磁盘是 ELF 程序，不是磁盘镜像。',
  'setting-range': '设置 {name} 必须是 {min} 到 {max} 之间的整数，不能是 {value}。',
  'setting-choice': '设置 {name} 必须是 {choices}，不能是 {value}。',
};

/** The English words that the parameters `role` and `part` can hold. */
export const INPUT_ERROR_WORDS_ZH_CN: Record<string, string> = {
  kernel: '内核',
  firmware: '固件',
  disk: '磁盘镜像',
  program: '程序',
  file: '这个文件',
  'object file': '目标文件',
  header: '文件头',
  'entry point': '入口地址',
  'segment table': '程序头表',
  'segment data': '段数据',
  'section table': '节头表',
  'section data': '节数据',
  'string table': '字符串表',
};
