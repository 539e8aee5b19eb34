const UNITS: Record<string, number> = { "": 1, K: 1e3, M: 1e6, G: 1e9 };

/** `500MB` in bytes, or NaN for text of another form. */
export function parseSize(size: string): number {
  const [, number, unit = ""] = /^([\d.]+) ?([KMG]?)B$/i.exec(size) ?? [];
  return Number(number) * (UNITS[unit.toUpperCase()] ?? 1);
}
