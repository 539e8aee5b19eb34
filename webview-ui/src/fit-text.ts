const ruler = document.createElement("canvas").getContext("2d");

/** `font` is a weight and a size. */
export function widthOf(text: string, font: string): number {
  if (!ruler) return 0;
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

/** Or else the last. */
export function firstThatFits(texts: string[], font: string, room: number): string | undefined {
  return texts.find((text) => widthOf(text, font) <= room) ?? texts.at(-1);
}
