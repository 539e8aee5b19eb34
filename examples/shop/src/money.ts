const format = new Intl.NumberFormat("en", { style: "currency", currency: __CURRENCY__ });

export function price(cents: number): string {
  return format.format(cents / 100);
}
