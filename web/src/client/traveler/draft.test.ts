import { expect, test } from "vitest";
import { ApiError } from "../api/http";
import type { TripOffers } from "../api/types";
import { departureSteps } from "../app/time";
import { atAmountFields, type Draft, draftOf, offersOf, withOrigin } from "./draft";

const trips = ["ax", "ay", "by", "cz"].map(([origin, destination]) => ({ origin, destination }) as TripOffers);
const typed = (amounts: Record<string, string>): Draft => ({
  origin: "a",
  destination: "y",
  amounts,
});

function refusal(work: () => unknown): Record<string, string[]> {
  try {
    work();
  } catch (error) {
    return ApiError.from(error).fields;
  }
  return {};
}

test("a choice that is the only one is made for the traveler", () => {
  expect(draftOf(null, trips, 6)).toMatchObject({ origin: "", destination: "" });
  expect(draftOf(null, trips.slice(0, 1), 6)).toMatchObject({ origin: "a", destination: "x" });
  expect(withOrigin(typed({}), "c", trips).destination).toBe("z");
});

test("amounts are not carried over to another trip", () => {
  expect(withOrigin(typed({ bridge: "3" }), "b", trips)).toEqual({ origin: "b", destination: "y", amounts: {} });
});

test("blank amounts are no offers, and zero is one", () => {
  expect(offersOf(typed({ p: " ", q: "0", r: "2,50" }), ["p", "q", "r"])).toEqual([
    { via: "q", amount: 0 },
    { via: "r", amount: 2.5 },
  ]);
});

test("a bad amount is refused at its own field, never dropped", () => {
  expect(Object.keys(refusal(() => offersOf(typed({ p: "1", q: "1.234" }), ["p", "q"])))).toEqual(["amount:q"]);
  expect(Object.keys(refusal(() => offersOf(typed({}), ["p", "q"])))).toEqual(["amount:p"]);
});

test("an amount above the market's cap is refused with the cap", () => {
  expect(offersOf(typed({ p: "50" }), ["p"], "EUR", 50)).toEqual([{ via: "p", amount: 50 }]);
  expect(() => offersOf(typed({ p: "50.01" }), ["p"], "EUR", 50)).toThrow("up to €50.00");
});

test("the service's fault in the first offer sent goes to that offer's route", () => {
  const error = atAmountFields(ApiError.atField("offers[0].amount", "Too much."), [{ via: "q", amount: 1e7 }]);
  expect(error.fields).toEqual({ "amount:q": ["Too much."] });
});

test("departures are offered once a minute, and a bid's own step is kept", () => {
  expect(departureSteps(0, 39, 6)).toEqual([0, 10, 20, 30]);
  expect(departureSteps(5, 20, 7)).toEqual([5, 9, 18]);
  expect(departureSteps(0, 2, 300)).toEqual([0, 1, 2]);
  expect(departureSteps(0, 39, 6, 13)).toEqual([0, 13, 20, 30]);
});
