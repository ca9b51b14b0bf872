/** For the Chinese pages. The toolchain itself never imports this. */
import type { Catalogue } from '../diagnostics.ts';
import type { BackEndCode } from './messages.ts';

export const BACK_END_MESSAGES_ZH_CN: Catalogue<BackEndCode> = {
  'asm-unknown-register': "'{name}' 不是 RISC-V 的整数寄存器",
  'asm-bad-constraint': "不支持约束 '{constraint}'；请使用 r、i、I、J、K、m 或 A",
  'asm-output-constraint': "输出操作数的约束必须以 '=' 或 '+' 开头，而 '{constraint}' 不是",
  'asm-needs-constant': "约束 '{constraint}' 需要一个在其范围内的常量，这个操作数不是",
  'asm-needs-scalar': '只有指针和不超过 64 位的整数可以作为 asm 的寄存器操作数',
  'asm-bad-reference': "这条 asm 里的 '{text}' 不对应任何操作数；百分号请写成 '%%'",
  'asm-goto-outputs': 'asm goto 不能有输出操作数',
  'asm-too-many-registers': '空闲的寄存器不够这条 asm 使用',
  'asm-frame-pointer': '这个函数要用 s0 作帧指针，asm 不能改动它',
  'register-reserved': "编译器自己要用 '{name}'；全局变量可以放在 gp、tp 或 s1 到 s11 中",
  'register-address': '绑定到寄存器的变量没有地址',
  'frame-too-large': "'{name}' 的局部变量需要超过 2 GiB 的栈空间",
  'naked-needs-frame': "naked 函数 '{name}' 没有栈帧，里面只能写 asm 语句",
};
