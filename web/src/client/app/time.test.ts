import { afterEach, expect, test } from "vitest";
import { dayOf, fromLocalInput, setTimeZone, toLocalInput } from "./time";

afterEach(() => setTimeZone(undefined));

test.each([
  ["America/Chicago", "2027-03-13T07:00", "2027-03-13T13:00Z"],
  ["America/Chicago", "2027-03-14T07:00", "2027-03-14T12:00Z"],
  ["America/Chicago", "2027-11-07T01:30", "2027-11-07T06:30Z"],
  ["Asia/Kathmandu", "2027-01-01T00:00", "2026-12-31T18:15Z"],
  ["Pacific/Auckland", "2027-09-26T03:00", "2027-09-25T14:00Z"],
])("in %s, %s is %s", (zone, wall, instant) => {
  setTimeZone(zone);
  expect(fromLocalInput(wall)).toBe(Date.parse(instant));
  expect(toLocalInput(Date.parse(instant))).toBe(wall);
});

test("a time that the clocks skip, or no time at all, is not guessed at", () => {
  setTimeZone("America/Chicago");
  expect([fromLocalInput("2027-03-14T02:30"), fromLocalInput("")]).toEqual([undefined, undefined]);
});

test("the day is the market's day", () => {
  setTimeZone("Pacific/Auckland");
  expect(dayOf("1999-12-31T12:00Z")).toMatch(/^Sat,? 1 Jan 2000$/);
});
