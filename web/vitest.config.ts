import { join } from "node:path";
import { defineConfig } from "vitest/config";

const results = process.env.TEST_RESULTS;

export default defineConfig({
  test: {
    include: ["{src,scripts}/**/*.test.ts"],
    isolate: false,
    reporters: results ? ["default", ["junit", { outputFile: join(results, "web-unit.xml") }]] : ["default"],
  },
});
