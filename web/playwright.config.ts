import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

/** DTA_CHROMIUM, else a Chromium or Chrome on PATH, else the browser that Playwright installed. */
function findChromium(): string | undefined {
  const names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
  const folders = (process.env.PATH ?? "").split(delimiter);
  return (
    process.env.DTA_CHROMIUM ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
  );
}

const results = process.env.TEST_RESULTS;

export default defineConfig({
  testDir: "e2e",
  testMatch: "*.spec.ts",
  // A story is a chain in which the browser, the service and the test wait for one another, so two share two cores well.
  workers: 2,
  forbidOnly: true,
  // Generous, since every wait is on a condition and the machine may be busy.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  reporter: results ? [["list"], ["junit", { outputFile: join(results, "web-browser.xml") }]] : "list",
  use: {
    locale: "en-GB",
    timezoneId: "Europe/Berlin",
    reducedMotion: "reduce",
    actionTimeout: 60_000,
    viewport: { width: 1280, height: 860 },
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: findChromium(),
      args: [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--disable-gpu",
      ],
    },
  },
});
