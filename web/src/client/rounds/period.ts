import type { Round, Series } from "../api/types";
import { clockOf } from "../app/time";

type Timing = Pick<Round, "startsAt" | "stepSeconds" | "steps" | "timeZone">;

/** A travel period whose permits are sold: one round's, or that of every round of a series. */
export interface Period extends Timing {
  /** Where its map and offers are, in the API. */
  path: string;
  /** Whether winners pay the going price, and not their bid. */
  clearing: boolean;
}

export function periodOfRound(round: Round): Period {
  return { ...round, path: `/rounds/${round.id}`, clearing: round.settings.method === "clearing" };
}

/** A series has times of day without a date, so any day in a zone without daylight saving serves. */
export function periodOfSeries({ id, steps, stepSeconds, startsAt, settings }: Series): Period {
  const day = { startsAt: `2000-01-01T${startsAt}Z`, timeZone: "UTC" };
  return { ...day, steps, stepSeconds, path: `/series/${id}`, clearing: settings.method === "clearing" };
}

export function timeOfStep({ startsAt, stepSeconds }: Timing, step: number): number {
  return Date.parse(startsAt) + step * stepSeconds * 1000;
}

export function clockAtStep(period: Timing, step: number): string {
  return clockOf(period).time(timeOfStep(period, step));
}

export function isOver(period: Timing, now: number): boolean {
  return now >= timeOfStep(period, period.steps);
}
