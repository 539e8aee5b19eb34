/** Far above real use. Past them a build would run out of memory or stack, with no word of the file that did it. */
export const LIMITS = {
  configBytes: 8e6,
  moduleBytes: 128e6,
  fileBytes: 1e9,
  nesting: 200,
  modules: 200_000,
};

/** Node fires a longer one at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
