/**
 * A piece of a sentence. A bare string is our own text, and holds no markup. An object may hold users' text, which
 * each face must escape: `strong` is what the sentence is about, `code` a name or value, `plain` recorded prose.
 */
export type Span = string | { text: string; style: "strong" | "code" | "plain" };

export type Sentence = Span[];

export const strong = (text: string): Sentence => [{ text, style: "strong" }];
export const code = (text: string): Sentence => [{ text, style: "code" }];

/** A template tag. A string put into it counts as users' text, so that forgetting to mark one is safe. */
export function say(own: TemplateStringsArray, ...inserted: (Sentence | string | number)[]): Sentence {
  return own.flatMap((text, index): Span[] => {
    const next = inserted[index] ?? [];
    const spans: Span[] = typeof next === "string" ? [{ text: next, style: "plain" }] : [];
    if (typeof next === "number") spans.push(String(next));
    return [...(text === "" ? [] : [text]), ...(Array.isArray(next) ? next : spans)];
  });
}

export function sentenceText(sentence: Sentence): string {
  return sentence.map((span) => (typeof span === "string" ? span : span.text)).join("");
}
