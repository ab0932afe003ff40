import { expect, test } from "vitest";
import { ApiError } from "../api/http";
import { groupFaults } from "./faults";

const refusal = (errors: Record<string, string[]>) => new ApiError({ status: 400, detail: "In short.", errors });

test("pricing a zone's only exit is one fault, however many trips it cuts off", () => {
  const trips = [..."BCDEFGH"].map((to) => `Every route from A.in to ${to}.out crosses a bottleneck. Move one.`);
  const groups = groupFaults(refusal({ "market.bottlenecks": trips }));
  expect(groups.map(({ alike }) => alike.length)).toEqual([6]);
});

test("rows with the same remedy are one fault, and another remedy is another", () => {
  const groups = groupFaults(
    refusal({
      "row 2, toll": ["It is -1. Give 0 or more."],
      "row 3, road": ["There is no road X. See roads.csv."],
      "row 14, toll": ["It is -7. Give 0 or more."],
    }),
  );
  expect(groups).toEqual([
    { first: "row 2, toll: It is -1. Give 0 or more.", alike: ["row 14, toll: It is -7. Give 0 or more."] },
    { first: "row 3, road: There is no road X. See roads.csv.", alike: [] },
  ]);
});

test("a single fault is given in the service's own words", () =>
  expect(groupFaults(refusal({ steps: ["Too few."] }))).toEqual([{ first: "In short.", alike: [] }]));
