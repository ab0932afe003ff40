import { clockOf, now } from "../app/time";

/** Months are written 2027-03. */
export const thisMonth = (): string => clockOf().toInput(now()).slice(0, 7);

function firstDay(month: string, monthsLater: number): Date {
  const day = new Date(`${month}-01T00:00Z`);
  day.setUTCMonth(day.getUTCMonth() + monthsLater);
  return day;
}

export const addMonths = (month: string, months: number): string => firstDay(month, months).toISOString().slice(0, 7);

export function daysOf(month: string): { from: string; to: string } {
  return { from: `${month}-01`, to: new Date(firstDay(month, 1).getTime() - 1).toISOString().slice(0, 10) };
}

export function monthName(month: string): string {
  return firstDay(month, 0).toLocaleDateString("en-GB", { month: "long", year: "numeric", timeZone: "UTC" });
}
