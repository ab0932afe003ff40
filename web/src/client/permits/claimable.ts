import type { Unsold } from "../api/types";

/** How many permits are left for a via at a step: the fewest on any of its roads that is priced then. */
export function permitsLeft(unsold: readonly Unsold[], via: string, step: number): number {
  const roads = via.split("+");
  const windows = unsold.filter((row) => roads.includes(row.bottleneck) && row.startStep <= step && step < row.endStep);
  return windows.length === 0 ? 0 : Math.min(...windows.map((row) => row.left));
}
