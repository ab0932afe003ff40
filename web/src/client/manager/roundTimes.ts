import { ApiError } from "../api/http";
import type { Values } from "../app/forms";
import type { Clock } from "../app/time";

const hourMs = 3_600_000;

/** The first full hour that leaves at least half an hour to bid. */
export function usualStart(clock: Clock, now: number): string {
  return `${clock.toInput(now + 1.5 * hourMs).slice(0, 13)}:00`;
}

/** When travel starts and bidding closes. Bidding closes at the start at the latest, so nothing is sold after it. */
export function roundTimes(values: Values, clock: Clock, now: number): { startsAt: string; closesAt: string } {
  const read = (name: string): number => {
    const time = clock.fromInput(values.text(name));
    if (time === undefined) {
      throw ApiError.atField(name, "Enter a date and time, other than in the hour that daylight saving skips.");
    }
    if (time > now) return time;
    throw ApiError.atField(name, `This time is past. It is now ${clock.dayAndTime(now)}.`);
  };
  const start = read("startsAt");
  const close = values.text("closesAt") ? read("closesAt") : start;
  if (close > start) throw ApiError.atField("closesAt", "Bidding must close before travel starts.");
  return { startsAt: new Date(start).toISOString(), closesAt: new Date(close).toISOString() };
}
