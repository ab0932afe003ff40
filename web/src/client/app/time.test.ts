import { expect, test } from "vitest";
import { Clock, clockOf } from "./time";

test.each([
  ["America/Chicago", "2027-03-13T07:00", "2027-03-13T13:00Z"],
  ["America/Chicago", "2027-03-14T07:00", "2027-03-14T12:00Z"],
  ["America/Chicago", "2027-11-07T01:30", "2027-11-07T06:30Z"],
  ["Asia/Kathmandu", "2027-01-01T00:00", "2026-12-31T18:15Z"],
  ["Pacific/Auckland", "2027-09-26T03:00", "2027-09-25T14:00Z"],
])("in %s, %s is %s", (zone, wall, instant) => {
  const clock = new Clock(zone);
  expect(clock.fromInput(wall)).toBe(Date.parse(instant));
  expect(clock.toInput(instant)).toBe(wall);
});

test("a time that the clocks skip, or no time at all, is not guessed at", () => {
  const clock = new Clock("America/Chicago");
  expect([clock.fromInput("2027-03-14T02:30"), clock.fromInput("")]).toEqual([undefined, undefined]);
});

test("the day is the market's day", () =>
  expect(new Clock("Pacific/Auckland").day("1999-12-31T12:00Z")).toMatch(/^Sat,? 1 Jan 2000$/));

test("a zone that the browser does not know is replaced by one that the page names", () =>
  expect(clockOf({ timeZone: "Moon/Tranquility" }).name).toBe("UTC time"));
