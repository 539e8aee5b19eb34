export interface PatternMatch {
  pattern: string;
  /** What its `*` stands for. */
  rest: string;
}

/** Of patterns with one `*`, as in `exports` and tsconfig's `paths`, the one with the longest start that fits. */
export function bestPattern(patterns: readonly string[], text: string): PatternMatch | undefined {
  const matches = patterns.flatMap((pattern) => {
    const [start = "", end] = pattern.split("*");
    const fits = end !== undefined && text.length >= pattern.length - 1 && text.startsWith(start) && text.endsWith(end);
    return fits ? [{ pattern, rest: text.slice(start.length, text.length - end.length) }] : [];
  });
  return matches.sort(
    (a, b) => b.pattern.indexOf("*") - a.pattern.indexOf("*") || b.pattern.length - a.pattern.length,
  )[0];
}

export function fillPattern(pattern: string, rest: string): string {
  return pattern.replaceAll("*", () => rest);
}
