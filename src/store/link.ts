import { findLink } from './link-text.ts';
import { checkSharedRun, type SharedRun } from './shared-run.ts';

const VERSION = 1;

/** Firefox opens no URL much longer than this. The whole kernel, edited throughout, takes a twentieth of it. */
export const MAX_LINK_LENGTH = 1_000_000;
export const MAX_UNPACKED_BYTES = 4 * 1024 * 1024;

const MOST_CANDIDATES = 4;

export type LinkFault = 'empty' | 'noLink' | 'damaged' | 'tooLarge' | 'newer';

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
  const fragment = fragmentOf(toBase64Url(new Uint8Array(await packed.arrayBuffer())));
  await decodeLink(fragment);
  return fragment;
}

/** Takes a fragment, a whole link, or a message with one in it. The outcome is a valid run or a `LinkError`. */
export async function decodeLink(text: string): Promise<SharedRun> {
  return (await readLink(text)).run;
}

/** Also gives the fragment as it was made. */
export async function readLink(text: string): Promise<{ run: SharedRun; fragment: string }> {
  if (text.trim() === '') throw new LinkError('empty');
  // Quoting and encoding make a link longer.
  if (text.length > 4 * MAX_LINK_LENGTH) throw new LinkError('tooLarge');
  const { candidates, version } = findLink(text);
  let failure: unknown = new LinkError(version === undefined ? 'noLink' : version > VERSION ? 'newer' : 'damaged');
  for (const data of candidates.slice(0, MOST_CANDIDATES)) {
    try {
      return { run: await unpack(data), fragment: fragmentOf(data) };
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

const fragmentOf = (data: string): string => `v${VERSION}.${data}.end`;

async function unpack(data: string): Promise<SharedRun> {
  if (fragmentOf(data).length > MAX_LINK_LENGTH) throw new LinkError('tooLarge');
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
