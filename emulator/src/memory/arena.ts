import { CODE_GRANULE_SHIFT, RAM } from './layout.ts';

const WASM_PAGE = 1 << 16;

/** The linear memory that layout.ts describes, with views of it. It never grows, so the views stay valid. */
export class Arena {
  /** Missing where the host has no WebAssembly at all. */
  readonly memory: WebAssembly.Memory | undefined;
  readonly bytes: Uint8Array;
  readonly halves: Uint16Array;
  readonly words: Int32Array;
  readonly view: DataView;
  readonly codeMap: number;

  constructor(ramSize: number) {
    this.codeMap = RAM + ramSize;
    const pages = Math.ceil((this.codeMap + (ramSize >> CODE_GRANULE_SHIFT)) / WASM_PAGE);
    this.memory =
      typeof WebAssembly === 'object' ? new WebAssembly.Memory({ initial: pages, maximum: pages }) : undefined;
    const buffer = this.memory?.buffer ?? new ArrayBuffer(pages * WASM_PAGE);
    this.bytes = new Uint8Array(buffer);
    this.halves = new Uint16Array(buffer);
    this.words = new Int32Array(buffer);
    this.view = new DataView(buffer);
  }
}
