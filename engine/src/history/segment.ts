/** Splits items by a hash of their ids, so that one that changes leaves the other groups as they were. */
export function segment<Item>(items: readonly Item[], idOf: (item: Item) => string): Item[][] {
  const count = items.length < 500 ? 1 : items.length < 5_000 ? 16 : 128;
  const groups = Array.from({ length: count }, (): Item[] => []);
  for (const item of items) groups[segmentOf(idOf(item), count)]?.push(item);
  return groups;
}

/** Which of `count` groups has the item with this id. */
export function segmentOf(id: string, count: number): number {
  let hash = 0;
  for (let index = 0; index < id.length; index++) hash = (Math.imul(hash, 31) + id.charCodeAt(index)) >>> 0;
  return hash % count;
}
