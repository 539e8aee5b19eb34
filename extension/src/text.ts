/** Users' text for a notification, where VS Code makes `[a](command:b)` a link, or a label, where `$(a)` is an icon. */
export function inert(text: string): string {
  return text.replace(/([\]$])\(/g, "$1\u200b(");
}
