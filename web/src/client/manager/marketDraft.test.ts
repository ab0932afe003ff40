import { expect, test } from "vitest";
import type { Network } from "../../map/network";
import type { Forecast } from "../api/types";
import { Values } from "../app/forms";
import { draftOf, marketOf, toggleRoad } from "./marketDraft";
import { freeName, textOf } from "./uploads";

const segments = [
  { road: "A+B", capacity: 3600, cells: ["a1"] },
  { road: "A+B", capacity: 1200, cells: ["a2"] },
];
const network = { segments, steps: 100, stepSeconds: 6 } as Network;

function values(fields: Record<string, string>): Values {
  const data = new FormData();
  for (const [name, text] of Object.entries(fields)) data.set(name, text);
  return new Values(data);
}

test("a road is priced whole, with permits for half of its narrowest part, and freed by a second click", () => {
  const priced = toggleRoad(draftOf(null, 6), network, "A+B");
  expect(priced.bottlenecks).toEqual([{ id: "A-B", cells: ["a1", "a2"], permits: "50" }]);
  expect(toggleRoad(priced, network, "A+B").bottlenecks).toEqual([]);
});

test.each([7, 50, null])("a market with a window of %j steps comes back from the form unchanged", (windowSteps) => {
  const bottlenecks = [
    { id: "I-29", cells: ["a1"], capacity: 25 },
    { id: "Old bridge", cells: ["a2"], capacities: [12, null, 0] },
  ];
  const market = { valueOfTimePerHour: 15.31, windowSteps, bottlenecks };
  expect(marketOf(draftOf(market, 7), 7)).toEqual(market);
});

test("a road that has only a code is sold under its number on the map", () => {
  const bottlenecks = ["I-29", "B-c2r1>c2r2", "117"].map((id) => ({ id, cells: [id], capacity: 1 }));
  const market = marketOf(draftOf({ valueOfTimePerHour: 15, windowSteps: null, bottlenecks }, 6), 6);
  expect(market.bottlenecks.map(({ id }) => id)).toEqual(["I-29", "Priced road 2", "Priced road 3"]);
});

test("a forecast does not outlive a change of roads", () => {
  const forecast = { savedHours: 20 } as Forecast;
  expect(toggleRoad({ ...draftOf(null, 6), forecast }, network, "A+B").forecast).toBeUndefined();
});

test("a number whose comma could mean thousands is refused", () => {
  expect(values({ n: "1,5" }).number("n")).toBe(1.5);
  expect(() => values({ n: "1,000" }).number("n")).toThrow("Enter a number");
  expect(() => values({ n: "2,000" }).whole("n")).toThrow("whole number");
});

test("an upload never replaces another scenario", () => {
  expect(freeName("My town (2).JSON", ["my-town-2"])).toBe("My-town-2-2");
  expect(freeName("東京.json", [])).toBe("scenario");
});

test("a street map's name says that its trips are synthetic, and a zipped folder's does not", () => {
  expect(["town.osm.pbf", "town.zip"].map((file) => freeName(file, []))).toEqual(["town-synthetic", "town"]);
});

test("a table of changes is read as UTF-8 or marked UTF-16, and never garbled", () => {
  expect(textOf(Buffer.from("\ufeffStraße"), "a.csv")).toBe("Straße");
  expect(textOf(Buffer.from("\ufeffStraße", "utf16le"), "a.csv")).toBe("Straße");
  expect(() => textOf(Buffer.from("Straße", "latin1"), "a.csv")).toThrow("CSV UTF-8");
});
