import { expect, test } from "vitest";
import type { Series } from "../api/types";
import { daysInWords, timetable, week } from "./timetable";

test("days are named as people name them, in the week's order", () => {
  const choices = [week, week.slice(0, 5), ["sunday", "saturday"], ["friday", "monday"]];
  expect(choices.map(daysInWords)).toEqual(["Every day", "Weekdays", "Weekends", "Mon, Fri"]);
});

test("a close later in the day than the start is said to be on the evening before", () => {
  const closing = (closesAt: string) => timetable({ days: week, closesAt, startsAt: "07:00" } as Series);
  expect(closing("22:00")).toContain("the evening before");
  expect(closing("06:30")).not.toContain("the evening before");
});
