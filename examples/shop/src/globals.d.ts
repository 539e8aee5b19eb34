/** Set by `define` in culprit.config.json. */
declare const __CURRENCY__: string;

declare module "*.css";

declare module "*.svg" {
  const url: string;
  export default url;
}

declare module "lodash-es" {
  export function countBy<Item>(items: Item[], key: (item: Item) => string): Record<string, number>;
  export function sumBy<Item>(items: Item[], value: (item: Item) => number): number;
}
