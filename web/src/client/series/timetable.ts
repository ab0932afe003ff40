import { capitalize } from "../../shared/format";
import type { Series } from "../api/types";
import { clockOf, now, plain } from "../app/time";

export const week = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

export const shortDay = (day: string): string => capitalize(day.slice(0, 3));

export function daysInWords(days: readonly string[]): string {
  const list = week.filter((day) => days.includes(day)).map(shortDay);
  const names: Record<string, string> = {
    "Mon,Tue,Wed,Thu,Fri": "Weekdays",
    "Sat,Sun": "Weekends",
    "Mon,Tue,Wed,Thu,Fri,Sat,Sun": "Every day",
  };
  return names[list.join()] ?? list.join(", ");
}

export function timetable(series: Series): string {
  const { days, closesAt, startsAt } = series;
  const close = plain.time(closesAt) + (closesAt > startsAt ? " the evening before" : "");
  const zone = clockOf(series).noteAt(now());
  return `${daysInWords(days)}, bidding closes at ${close}, travel from ${plain.time(startsAt)}${zone}`;
}
