import { defineConfig } from "vitest/config";
import { SETTINGS, SLOW_TESTS } from "./vitest.config.ts";

export default defineConfig({ test: { ...SETTINGS, include: SLOW_TESTS } });
