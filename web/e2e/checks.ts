import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import type Axe from "axe-core";

declare const axe: typeof Axe;
const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

export const phone = { width: 390, height: 844 };

/** A name that would run a script, or a spreadsheet formula, if it were not kept as text. */
export const hostile = "=1</script><img src=x onerror=alert(1)>";

/** Collects console errors, exceptions, dialogs and requests to anywhere but `origins`. */
export function watchFaults(page: Page, ...origins: string[]): string[] {
  const faults: string[] = [];
  page.on(
    "console",
    (message) => message.type() === "error" && faults.push(`${message.text()} ${message.location().url}`),
  );
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("dialog", (dialog) => {
    faults.push(`dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  page.on("request", (request) => {
    if (![...origins, "data:"].some((start) => request.url().startsWith(start)))
      faults.push(`request: ${request.url()}`);
  });
  return faults;
}

/** Sending axe to a page, and all that passed back, takes longer than its checks. So it stays, and reports only faults. */
async function seriousFindings(page: Page, options: Axe.RunOptions): Promise<string[]> {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axeSource);
  return page.evaluate(async (rules) => {
    const { violations } = await axe.run({ ...rules, resultTypes: ["violations"] });
    return violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .map(({ id, nodes }) => `${id} at ${nodes[0]?.html}`);
  }, options);
}

/**
 * Asserts that the page fits a phone's width and has no serious or critical axe finding. The dark theme changes only
 * colours, so only contrast is checked again there. With SCREENSHOTS set to a folder, it also saves pictures.
 */
export async function expectWellMade(page: Page, name: string): Promise<void> {
  const size = page.viewportSize() ?? phone;
  const folder = process.env.SCREENSHOTS;
  await expect(page.getByText("Loading…")).toHaveCount(0);
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    const found = await seriousFindings(page, colorScheme === "dark" ? { runOnly: ["color-contrast"] } : {});
    expect.soft(found, `${name}, ${colorScheme}`).toEqual([]);
  }
  await page.setViewportSize(phone);
  await expect
    .poll(() => page.evaluate(() => document.documentElement.scrollWidth), `${name} fits a phone`)
    .toBe(phone.width);
  if (folder) await savePictures(page, join(folder, name));
  await page.setViewportSize(size);
}

async function savePictures(page: Page, stem: string): Promise<void> {
  for (const [device, size] of Object.entries({ phone, desktop: { width: 1280, height: 860 } })) {
    await page.setViewportSize(size);
    for (const colorScheme of ["dark", "light"] as const) {
      await page.emulateMedia({ colorScheme });
      // Maps and charts redraw a frame or two after the page.
      await page.waitForTimeout(300);
      await page.screenshot({ path: `${stem}-${device}-${colorScheme}.png`, fullPage: true });
    }
  }
}
