/** Where a key leads in a row of `count` items. An arrow may lead one past either end. */
export function stepOf(key: string, index: number, count: number): number | undefined {
  const steps: Record<string, number> = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: count - 1 };
  return steps[key];
}
