import { checkSharedRun, type SharedRun } from './shared-run.ts';

const VERSION = 1;

/** Firefox opens no URL much longer than this. The whole kernel, edited throughout, takes a twentieth of it. */
export const MAX_LINK_LENGTH = 1_000_000;
export const MAX_UNPACKED_BYTES = 4 * 1024 * 1024;

/** The closing word shows a link that was cut short, and keeps chat programs from trimming a last `-` or `_`. */
const FRAGMENT = /^v1\.([\w-]+)\.end$/;

export type LinkFault = 'empty' | 'damaged' | 'tooLarge' | 'newer';

export class LinkError extends Error {
  readonly fault: LinkFault;

  constructor(fault: LinkFault) {
    super(`bad link: ${fault}`);
    this.fault = fault;
  }
}

/** The fragment for a run, without its `#`. Throws a `LinkError` for a run that `decodeLink` would refuse. */
export async function encodeLink(run: SharedRun): Promise<string> {
  const packed = await transform(new Blob([JSON.stringify(run)]), new CompressionStream('deflate'));
  const fragment = `v${VERSION}.${toBase64Url(new Uint8Array(await packed.arrayBuffer()))}.end`;
  await decodeLink(fragment);
  return fragment;
}

/** Whatever the fragment holds, the outcome is a valid run or a `LinkError`. */
export async function decodeLink(fragment: string): Promise<SharedRun> {
  if (fragment === '') throw new LinkError('empty');
  if (fragment.length > MAX_LINK_LENGTH) throw new LinkError('tooLarge');
  if (Number(/^v(\d+)\./.exec(fragment)?.[1]) > VERSION) throw new LinkError('newer');
  const [, data] = FRAGMENT.exec(fragment) ?? [];
  if (!data) throw new LinkError('damaged');
  try {
    const json = await transform(new Blob([fromBase64Url(data)]), new DecompressionStream('deflate'));
    return checkSharedRun(JSON.parse(await json.text()));
  } catch (error) {
    throw error instanceof LinkError ? error : new LinkError('damaged');
  }
}

/** Gives up as soon as the output passes the limit, however much more there would be. */
async function transform(input: Blob, stream: CompressionStream | DecompressionStream): Promise<Blob> {
  const reader = input.stream().pipeThrough(stream).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= MAX_UNPACKED_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks);
    chunks.push(value);
    size += value.length;
  }
  reader.cancel().catch(() => {});
  throw new LinkError('tooLarge');
}

function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  return btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));
}
