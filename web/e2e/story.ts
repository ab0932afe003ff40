import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Browser, expect, type Page, test } from "@playwright/test";
import { type phone, watchFaults } from "./checks";
import { password } from "./pages";
import { Service } from "./programs";

/** Tests on one service, each going on from where the one before it ended. A fault in any page fails its test. */
export class Story {
  /** Chromium logs each refused request and lost connection, sometimes late. A test lists those that it causes. */
  readonly provoked: RegExp[] = [];
  readonly #faults: string[][] = [];
  #folder = "";
  #service?: Service;

  constructor() {
    test.describe.configure({ mode: "serial" });
    test.afterEach(() =>
      expect(this.#faults.flat().filter((fault) => !this.provoked.some((known) => known.test(fault)))).toEqual([]),
    );
    test.afterAll(async ({ browser }) => {
      await Promise.all(browser.contexts().map((context) => context.close()));
      await this.#service?.kill();
      rmSync(this.#folder, { recursive: true, force: true });
    });
  }

  get service(): Service {
    if (!this.#service) throw new Error("The story has not begun.");
    return this.#service;
  }

  async begin(options?: Parameters<typeof Service.create>[1]): Promise<void> {
    this.#folder = mkdtempSync(join(tmpdir(), "dta-"));
    this.#service = await Service.create(this.#folder, options);
  }

  async visitor(browser: Browser, viewport?: typeof phone, ...otherOrigins: string[]): Promise<Page> {
    const { url } = this.service;
    const page = await (await browser.newContext({ baseURL: url, ...(viewport && { viewport }) })).newPage();
    this.#faults.push(watchFaults(page, url, ...otherOrigins));
    return page;
  }

  /** A browser that is signed in through the API, for a story that is not about signing up. */
  async signedIn(browser: Browser, name: string, viewport?: typeof phone): Promise<Page> {
    const page = await this.visitor(browser, viewport);
    const post = async (path: string, more = {}): Promise<void> =>
      expect(await page.request.post(`/api/v1${path}`, { data: { name, password, ...more } })).toBeOK();
    if (name === "manager") {
      await post("/setup", { token: (await this.service.setupLink()).split("=")[1] });
    } else {
      await post("/accounts");
      await post("/session");
    }
    await page.goto("/");
    return page;
  }
}
