import { defaultExclude, defineConfig } from "vitest/config";

/** Hundreds of real webpack and Parcel builds, which would take CI past half an hour. `npm run test:slow` runs them. */
export const SLOW_TESTS = [
  "bundler-advice",
  "bundler-stale",
  "parcel-breadth",
  "webpack-breadth",
  "webpack-caches",
].map((name) => `test/observers/${name}.test.ts`);

export const SETTINGS = {
  // Tests run real builds, browsers and editors. The limits only catch a hang: no test measures speed.
  testTimeout: 300_000,
  hookTimeout: 600_000,
  maxWorkers: 2,
  reporters: ["dot"],
};

export default defineConfig({
  test: {
    ...SETTINGS,
    include: ["{engine,observers,cli,language-server,extension,webview-ui,test}/**/*.test.{ts,tsx}"],
    exclude: [...defaultExclude, ...SLOW_TESTS],
  },
});
