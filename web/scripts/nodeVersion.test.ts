import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { viteRunsOn } from "./nodeVersion.js";

const range = (path: string): string => JSON.parse(readFileSync(path, "utf8")).engines.node;

test("the Node.js versions that the build accepts are Vite's", () => {
  expect(range("package.json")).toBe(range("node_modules/vite/package.json"));
  const versions = ["18.20.0", "20.18.9", "20.19.0", "21.7.3", "22.11.0", "22.12.0", "23.0.0"];
  expect(versions.filter(viteRunsOn)).toEqual(["20.19.0", "22.12.0", "23.0.0"]);
});
