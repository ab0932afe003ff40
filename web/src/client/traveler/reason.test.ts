import { expect, test } from "vitest";
import { reasonInWords } from "./reason";

const bottlenecks = [{ id: "c2r1-c2r2" }, { id: "7" }, { id: "Over the 12 bridges" }];

test.each([
  [
    "c2r1-c2r2 sold out for this window. The lowest winning amount was 3.1, and this bid was 7.",
    "Priced road 1 sold out for this window. The lowest winning amount was $3.10, and this bid was $7.00.",
  ],
  [
    "Permits for 7+c2r1-c2r2 were left, but the delay outweighs the 0.25 offered.",
    "Permits for Priced roads 1 + 2 were left, but the delay outweighs the $0.25 offered.",
  ],
  [
    "The permits went to others. 2.01 for c2r1-c2r2 would have won. There is no free route, so a permit for 7 comes at no charge.",
    "The permits went to others. An offer of $2.01 for Priced road 1 would have won. There is no free route, so a permit for Priced road 2 comes at no charge.",
  ],
  ["Over the 12 bridges has no permits.", "Over the 12 bridges has no permits."],
])("a reason names roads and money as the page does: %s", (reason, words) =>
  expect(reasonInWords(reason, bottlenecks, ["7+c2r1-c2r2"])).toBe(words),
);
