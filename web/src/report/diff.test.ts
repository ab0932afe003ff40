import { expect, test } from "vitest";
import type { Change } from "../map/network";
import { comparedChanges, gradeOf, scaleOf } from "./diffData";

test("a scale has round bounds, and the largest change gets the strongest colour", () => {
  expect(scaleOf(398, 0.5)).toEqual([10, 40, 100]);
  expect([-398, -50, -9, 0, 10, 100].map((change) => gradeOf(change, [10, 40, 100]))).toEqual([-3, -2, 0, 0, 1, 3]);
});

test("rounding noise is not blown up to fill the scale", () => {
  expect(gradeOf(0.2, scaleOf(0.2, 0.5))).toBe(0);
});

test("closures are told apart by road and time, whatever their segment", () => {
  const closure = (road: string, segment: number, endSeconds = 60): Change => ({
    road,
    segment,
    kind: "closure",
    startSeconds: 0,
    endSeconds,
    least: 0,
    most: 0,
  });
  const rows = comparedChanges([closure("a", 1), closure("b", 2)], [closure("a", 7), closure("b", 2, 90)]);
  expect(rows.map(({ change, when }) => `${when} ${change.road} ${change.endSeconds}`)).toEqual([
    "After b 90",
    "Before b 60",
    "Both a 60",
  ]);
});
