import type { BidTerms } from "../api/types";
import type { Values } from "../app/forms";

type Range = Pick<BidTerms, "earliestStep" | "latestStep" | "earlyCostPerMinute" | "lateCostPerMinute">;

/** How far a traveler could move their departure, in minutes, and the costs as typed if they are not the usual. */
export interface Flexibility {
  earlier: number;
  later: number;
  earlyCost?: string;
  lateCost?: string;
}

export const inflexible: Flexibility = { earlier: 0, later: 0 };

/** Room for the last digit of a quotient such as 60 / 0.1. */
const rounding = 1e-9;

export function flexibilityOf(bid: BidTerms, stepSeconds: number): Flexibility {
  const { departureStep: step, earliestStep, latestStep, earlyCostPerMinute, lateCostPerMinute } = bid;
  const minutes = (steps: number): number => Math.max(0, Math.ceil((steps * stepSeconds) / 60 - rounding));
  return {
    earlier: minutes(step - (earliestStep ?? step)),
    later: minutes((latestStep ?? step) - step),
    earlyCost: earlyCostPerMinute?.toString(),
    lateCost: lateCostPerMinute?.toString(),
  };
}

/** The steps of a flexible bid: never more minutes than were offered, and never outside the period. */
export function stepRange(
  { earlier, later }: Flexibility,
  step: number,
  { steps, stepSeconds }: { steps: number; stepSeconds: number },
): [earliest: number, latest: number] {
  const stepsIn = (minutes: number): number => Math.floor((minutes * 60) / stepSeconds + rounding);
  return [Math.max(0, step - stepsIn(earlier)), Math.min(steps - 1, step + stepsIn(later))];
}

export function rangeOf([earliestStep, latestStep]: [number, number], values: Values): Range {
  if (earliestStep === latestStep) return {};
  const [earlyCostPerMinute, lateCostPerMinute] = ["earlyCostPerMinute", "lateCostPerMinute"].map((name) =>
    values.number(name),
  );
  return { earliestStep, latestStep, earlyCostPerMinute, lateCostPerMinute };
}
