import { expect, test } from "vitest";
import type { BidTerms, Outlook } from "../api/types";
import { expectedPrice, isFarAbove } from "./advice";
import { flexibilityOf, stepRange } from "./flexibility";

test("the expected price is that of the departure's window", () => {
  const outlook = { windowSteps: 50, routes: [{ via: "a", price: [0.35, 0.6, null] }] } as Outlook;
  expect([49, 50, 100].map((step) => expectedPrice(outlook, "a", step))).toEqual([0.35, 0.6, null]);
  expect(expectedPrice(outlook, "b", 0)).toBeUndefined();
});

test.each([
  [9, 0, true],
  [250, 2.5, true],
  [2, 0.1, false],
  [12, 4.8, false],
])("%d against an expected %d is questioned: %s", (amount, expected, questioned) =>
  expect(isFarAbove(amount, expected, 16)).toBe(questioned),
);

test("a range is cut at the ends of the period, and never exceeds the minutes offered", () => {
  expect(stepRange({ earlier: 5, later: 10 }, 20, { steps: 100, stepSeconds: 6 })).toEqual([0, 99]);
  expect(stepRange({ earlier: 2, later: 0 }, 50, { steps: 100, stepSeconds: 7 })).toEqual([33, 50]);
});

test.each([0.1, 6, 7, 45, 60])(
  "at steps of %d s, a bid's minutes come back to the form as they were",
  (stepSeconds) => {
    const [earliestStep, latestStep] = stepRange({ earlier: 5, later: 2 }, 5000, { steps: 10_000, stepSeconds });
    const bid = { departureStep: 5000, earliestStep, latestStep } as BidTerms;
    expect(flexibilityOf(bid, stepSeconds)).toMatchObject({ earlier: 5, later: 2 });
  },
);
