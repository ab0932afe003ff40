import { expect, test } from "vitest";
import { addMonths, daysOf, monthName } from "./months";

test("months run over the year's end, and February knows leap years", () => {
  expect([addMonths("2027-01", -1), addMonths("2027-12", 1)]).toEqual(["2026-12", "2028-01"]);
  expect(["2027-02", "2028-02", "2027-12"].map((month) => daysOf(month).to)).toEqual([
    "2027-02-28",
    "2028-02-29",
    "2027-12-31",
  ]);
  expect(monthName("2027-03")).toBe("March 2027");
});
