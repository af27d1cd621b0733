import { defineConfig } from "vitest/config";
import { inlineEngineEnums } from "./test/support/inline-enums.mjs";
import { findBrowser } from "./test/web/find-browser.mts";

const lacksBrowser = !process.env.CI && findBrowser() === undefined;
if (lacksBrowser) console.warn("Chromium is not on PATH, so the workbench's tests are left out; see docs/testing.md.");

export default defineConfig({
  plugins: [inlineEngineEnums()],
  test: {
    include: ["test/**/*.test.ts"],
    exclude: lacksBrowser ? ["test/web/**"] : [],
    // The long property runs must not time out, and no test measures speed.
    testTimeout: process.env.ORRERY_RUNS ? 0 : 120_000,
    hookTimeout: 120_000,
  },
});
