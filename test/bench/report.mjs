// Tables go to stdout as Markdown, and each result to stderr as it comes.

export function median(samples, field = "ms") {
  const sorted = samples.map((sample) => sample[field]).sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const rounded = (number, digits) => Number(number.toPrecision(digits)).toLocaleString("en");

/** `1.2 s (1.1–1.4, n=5)`: the median, the range and the rounds. */
export function describeTimes(samples) {
  const [unit, scale] = median(samples) < 1000 ? ["ms", 1] : ["s", 1000];
  const times = samples.map(({ ms }) => ms);
  const [middle, least, most] = [median(samples), Math.min(...times), Math.max(...times)].map((ms) =>
    rounded(ms / scale, 3),
  );
  return `${middle} ${unit} (${times.length > 1 ? `${least}–${most}, ` : ""}n=${times.length})`;
}

/** Nothing is sampled where there is no /proc. */
export const describeMemory = (mb) => (mb > 0 ? `${Math.round(mb).toLocaleString("en")} MB` : "unknown");

const formatRatio = (ratio) => (ratio < 0.5 ? `1/${rounded(1 / ratio, 3)}` : rounded(ratio, 3));

/** `target` is the most that the ratio may be. */
export function describeRatio(ratio, target) {
  if (!Number.isFinite(ratio) || ratio === 0) return "unknown";
  if (target === undefined) return formatRatio(ratio);
  return `${formatRatio(ratio)} (${ratio <= target ? "meets" : "**misses**"} ${formatRatio(target)})`;
}

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}\n`);
}

export function progress(text) {
  console.error(`[${Math.round(process.uptime())} s] ${text}`);
}
