import { type Network, segmentsOfRoad } from "../../map/network";
import { ApiError } from "../api/http";
import type { Market } from "../api/types";
import type { Values } from "../app/forms";

/** A market as it is being edited: numbers are still text. */
export interface MarketDraft {
  valueOfTime: string;
  windowMinutes: string;
  bottlenecks: { id: string; cells: string[]; permits: string }[];
}

export function draftOf(market: Market | null, stepSeconds: number): MarketDraft {
  const minutes = market ? ((market.windowSteps ?? 0) * stepSeconds) / 60 : 5;
  return {
    valueOfTime: (market?.valueOfTimePerHour ?? 15).toFixed(2),
    windowMinutes: minutes > 0 ? `${Number(minutes.toFixed(4))}` : "",
    bottlenecks: market?.bottlenecks.map(({ id, cells, capacity }) => ({ id, cells, permits: `${capacity}` })) ?? [],
  };
}

/** Prices a road, with permits for half of its capacity, or frees it if it is priced already. */
export function toggleRoad(draft: MarketDraft, network: Network, road: string): MarketDraft {
  const segments = segmentsOfRoad(network, road).flatMap((index) => network.segments[index] ?? []);
  const cells = segments.flatMap((segment) => segment.cells);
  const others = draft.bottlenecks.filter((bottleneck) => !bottleneck.cells.some((cell) => cells.includes(cell)));
  if (others.length < draft.bottlenecks.length) return { ...draft, bottlenecks: others };
  const minutes = Number(draft.windowMinutes.replace(",", ".")) || (network.steps * network.stepSeconds) / 60;
  const perHour = Math.min(...segments.map((segment) => segment.capacity));
  const permits = `${Math.max(1, Math.round((perHour * minutes) / 60 / 2))}`;
  // A plus sign joins bottlenecks in a via, so no name may hold one.
  return { ...draft, bottlenecks: [...others, { id: road.replaceAll("+", "-"), cells, permits }] };
}

export function marketOf(draft: MarketDraft, values: Values, stepSeconds: number): Market {
  if (draft.bottlenecks.length === 0) throw ApiError.atField("road", "Choose at least one road to price.");
  const bottlenecks = draft.bottlenecks.map(({ id, cells }, index) => {
    if (!id.trim()) throw ApiError.atField(`market.bottlenecks[${index}].id`, "Enter a name.");
    return { id: id.trim(), cells, capacity: values.whole(`market.bottlenecks[${index}].capacity`) };
  });
  const window = draft.windowMinutes.trim() === "" ? null : (values.number("market.windowSteps") * 60) / stepSeconds;
  if (window !== null && window <= 0) throw ApiError.atField("market.windowSteps", "Enter a time above zero.");
  const windowSteps = window === null ? null : Math.max(1, Math.round(window));
  return { valueOfTimePerHour: values.number("market.valueOfTimePerHour"), windowSteps, bottlenecks };
}
