import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { typesOf } from "../api-types/generate";
import { root } from "./programs";
import { Story } from "./story";

const story = new Story();
const source = (name: string): string => join(root, "web/src/client/api", name);

test("the client's types are those of the service's OpenAPI document", async () => {
  await story.begin();
  const document = await (await fetch(`${story.service.url}/openapi/v1.json`)).json();
  const used = [...readFileSync(source("types.ts"), "utf8").matchAll(/Schemas\["(\w+)"\]/g)].map(
    (match) => match[1] ?? "",
  );
  const types = await typesOf(document, used);
  if (test.info().config.updateSnapshots === "changed") writeFileSync(source("schemas.ts"), types);
  const stored = readFileSync(source("schemas.ts"), "utf8").replaceAll("\r\n", "\n");
  expect(stored, "Run `npm run api-types` in web/.").toBe(types);
});
