import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{engine,observers,cli,language-server,extension,webview-ui,test}/**/*.test.{ts,tsx}"],
    // Tests run real builds, browsers and editors. The limits only catch a hang: no test measures speed.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    reporters: ["dot"],
  },
});
