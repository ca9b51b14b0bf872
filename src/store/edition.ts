/** Names all that decides a run: the emulator, the toolchain and the programs. Each page carries it. */
export function edition(): string {
  return document.querySelector<HTMLMetaElement>('meta[name="edition"]')?.content ?? 'unknown';
}
