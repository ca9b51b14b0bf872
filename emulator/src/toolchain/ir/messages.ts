import type { Reporter } from '../diagnostics.ts';

/** What only the back end can find wrong with a program. */
export const BACK_END_MESSAGES = {
  'asm-unknown-register': "'{name}' is not a RISC-V integer register",
  'asm-bad-constraint': "the constraint '{constraint}' is not supported; use r, i, I, J, K, m or A",
  'asm-output-constraint': "the constraint of an output must start with '=' or '+', and '{constraint}' does not",
  'asm-needs-constant': "the constraint '{constraint}' needs a constant that fits it, and this operand is not one",
  'asm-needs-scalar': 'only a pointer or an integer of up to 64 bits can be a register operand of asm',
  'asm-bad-reference': "'{text}' in this asm names no operand; write '%%' for a percent sign",
  'asm-goto-outputs': 'asm goto cannot have outputs',
  'asm-too-many-registers': 'this asm needs more registers than are free',
  'asm-frame-pointer': 'this function needs s0 as its frame pointer, so asm cannot change it',
  'register-reserved': "the compiler needs '{name}' for itself; keep a global in gp, tp or one of s1 to s11",
  'register-address': 'a variable that is tied to a register has no address',
  'frame-too-large': "the local variables of '{name}' need more than 2 GiB of stack",
  'naked-needs-frame': "the naked function '{name}' has no stack frame, so it can hold only asm statements",
} as const;

export type BackEndCode = keyof typeof BACK_END_MESSAGES;
export type BackEndReporter = Reporter<BackEndCode>;
