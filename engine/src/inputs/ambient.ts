const AMBIENT =
  /^(_|PATH|PATHEXT|(OLD)?PWD|INIT_CWD|SHLVL|SHELL|TERM(_\w+|INFO)?|COLORTERM|COLUMNS|LINES|(FORCE|NO)_COLOR|TMPDIR|TE?MP)$/i;
const INCIDENTAL =
  /^(CI|HOME|USER(NAME|PROFILE)?|LOGNAME|HOSTNAME|EDITOR|VISUAL|PAGER|MANPATH|DISPLAY|WINDOWID|LS_COLORS|COLOR|LANG(UAGE)?|DEBUG|NODE|NODE_(?!ENV$)\w+|CULPRIT_REMOTE_CACHE|WATCH_REPORT_DEPENDENCIES|TMUX\w*|TF_BUILD|TEAMCITY_VERSION|(CI|LC|DEBUG|npm|pnpm|yarn|COREPACK|NVM|VSCODE|ELECTRON|SSH|XDG|DBUS|GITHUB|RUNNER|ITERM|WT|__CF)_\w+)$/i;

/** It tells of the shell, not of the project. A plugin's traced read of it never counts. */
export function isAmbient(name: string): boolean {
  return AMBIENT.test(name);
}

/** Libraries read it to choose colours and log levels. A traced read counts only if the project's own code names it. */
export function isIncidental(name: string): boolean {
  return isAmbient(name) || INCIDENTAL.test(name);
}
