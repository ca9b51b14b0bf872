/** A property is a flag, a string, a list of strings, or a list of 32-bit cells. */
type Property = true | string | string[] | number[];

/** A device tree node. A value that is itself a node is a child. */
export interface TreeNode {
  [name: string]: Property | TreeNode;
}

const MAGIC = 0xd00dfeed;
const VERSION = 17;
const OLDEST_COMPATIBLE_VERSION = 16;
const TOKEN = { BEGIN_NODE: 1, END_NODE: 2, PROPERTY: 3, END: 9 } as const;
const HEADER_BYTES = 40;
/** The list of reserved memory, here only its terminator. */
const NO_RESERVATIONS = cells(0, 0, 0, 0);

/** Encodes a tree as the Devicetree Specification's flattened format (a `.dtb`). */
export function flatten(root: TreeNode): Uint8Array {
  const names: number[] = [];
  const nameOffsets = new Map<string, number>();
  const nameOffset = (name: string): number => {
    const offset = nameOffsets.get(name) ?? names.length;
    if (offset === names.length) names.push(...text(name));
    nameOffsets.set(name, offset);
    return offset;
  };
  const structure = [...encodeNode('', root, nameOffset), ...cells(TOKEN.END)];
  const structureAt = HEADER_BYTES + NO_RESERVATIONS.length;
  const namesAt = structureAt + structure.length;
  const bootHart = 0;
  const header = [
    ...cells(MAGIC, namesAt + names.length, structureAt, namesAt, HEADER_BYTES),
    ...cells(VERSION, OLDEST_COMPATIBLE_VERSION, bootHart, names.length, structure.length),
  ];
  return Uint8Array.from([...header, ...NO_RESERVATIONS, ...structure, ...names]);
}

function encodeNode(name: string, node: TreeNode, nameOffset: (name: string) => number): number[] {
  const properties: number[] = [];
  const children: number[] = [];
  for (const [key, value] of Object.entries(node)) {
    if (typeof value === 'object' && !Array.isArray(value)) {
      children.push(...encodeNode(key, value, nameOffset));
    } else {
      const data = encodeValue(value);
      properties.push(...cells(TOKEN.PROPERTY, data.length, nameOffset(key)), ...padded(data));
    }
  }
  return [...cells(TOKEN.BEGIN_NODE), ...padded(text(name)), ...properties, ...children, ...cells(TOKEN.END_NODE)];
}

function encodeValue(value: Property): number[] {
  if (value === true) return [];
  return [value].flat().flatMap((item) => (typeof item === 'string' ? text(item) : cells(item)));
}

function cells(...values: number[]): number[] {
  return values.flatMap((value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff));
}

function text(value: string): number[] {
  return [...value, '\0'].map((character) => character.charCodeAt(0));
}

function padded(bytes: number[]): number[] {
  return bytes.concat(Array(-bytes.length & 3).fill(0));
}
