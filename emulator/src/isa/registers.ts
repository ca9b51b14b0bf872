/** ABI names of x0 to x31. */
export const registerNames: readonly string[] =
  'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6'.split(' ');

/** Every spelling that assembly accepts. */
export const registerNumbers: ReadonlyMap<string, number> = new Map([
  ...registerNames.map((name, number) => [name, number] as const),
  ...registerNames.map((_, number) => [`x${number}`, number] as const),
  ['fp', 8],
]);
