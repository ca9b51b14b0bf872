/** The memory that these snapshots keep alive between them, counting what they share once. */
export function snapshotBytes(snapshots): number {
  const chunks = new Set(snapshots.flatMap(({ ram, disk }) => [...ram, ...disk]).filter(Boolean));
  const pages = new Set([...chunks].flat().filter(Boolean));
  const sizes = [...[...chunks].map(({ length }) => 8 * length), ...[...pages].map(({ length }) => length)];
  const registers = snapshots.map(({ harts }) => 4096 * (harts.length + 1));
  return [...sizes, ...registers].reduce((sum, size) => sum + size, 0);
}
