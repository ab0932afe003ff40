import type { Page } from "@playwright/test";

export const password = "correct horse";

export const press = (page: Page, name: string): Promise<void> =>
  page.getByRole("button", { name, exact: true }).click();
export const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
export const heading = (page: Page, name: string) => page.getByRole("heading", { name, exact: true });
export const figure = (page: Page, label: string) => page.locator(".stat", { hasText: label }).locator(".figure");
export const fact = (page: Page, label: string) => page.locator(".facts > div", { hasText: label }).locator("dd");

export async function signUp(page: Page, name: string): Promise<void> {
  await press(page, "I am new here");
  await field(page, "Name").fill(name);
  await field(page, "Password").fill(password);
  await field(page, "Password").press("Enter");
}
