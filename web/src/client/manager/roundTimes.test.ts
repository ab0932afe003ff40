import { expect, test } from "vitest";
import { Values } from "../app/forms";
import { Clock } from "../app/time";
import { roundTimes, usualStart } from "./roundTimes";

const clock = new Clock("Europe/Berlin");
const now = Date.parse("2027-01-11T06:40:00+01:00");

function times(startsAt: string, closesAt = "") {
  const data = new FormData();
  data.set("startsAt", startsAt);
  data.set("closesAt", closesAt);
  return roundTimes(new Values(data), clock, now);
}

test("without a closing time, bidding closes as travel starts", () =>
  expect(times("2027-01-11T08:00")).toEqual({
    startsAt: "2027-01-11T07:00:00.000Z",
    closesAt: "2027-01-11T07:00:00.000Z",
  }));

test("times that are past, blank or in the wrong order are refused", () => {
  expect(() => times("2027-01-11T06:39")).toThrow("is past");
  expect(() => times("2027-01-11T08:00", "2027-01-11T06:00")).toThrow("is past");
  expect(() => times("2027-01-11T08:00", "2027-01-11T08:01")).toThrow("before travel starts");
  expect(() => times("")).toThrow("Enter a date");
});

test("the usual start leaves time to bid", () => {
  expect([usualStart(clock, now), usualStart(clock, now - 20 * 60_000)]).toEqual([
    "2027-01-11T08:00",
    "2027-01-11T07:00",
  ]);
});
