import { defineConfig } from "vitest/config";
import { inlineEngineEnums } from "./test/support/inline-enums.mjs";

export default defineConfig({
  plugins: [inlineEngineEnums()],
  test: {
    include: ["test/**/*.test.ts"],
    // The long property runs must not time out, and no test measures speed.
    testTimeout: process.env.ORRERY_RUNS ? 0 : 120_000,
    hookTimeout: 120_000,
  },
});
