/** The first few of a list that may be any length. */
export interface Some<Item> {
  items: Item[];
  more: number;
}

export function some<Item>(items: readonly Item[], limit: number): Some<Item> {
  return someAs(items, limit, (item) => item);
}

/** `show` is called only for those that are kept. */
export function someAs<Item, Shown>(items: readonly Item[], limit: number, show: (item: Item) => Shown): Some<Shown> {
  return { items: items.slice(0, limit).map((item) => show(item)), more: Math.max(0, items.length - limit) };
}
