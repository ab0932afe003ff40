import type { VNode } from "preact";
import { Badge, type Tone } from "../../shared/ui";
import type { Round } from "../api/types";
import { clockOf } from "../app/time";

const states: Record<Round["state"], [Tone, string]> = {
  open: ["good", "Open for bids"],
  allocating: ["info", "Allocating"],
  review: ["warn", "Awaiting review"],
  voided: ["warn", "Voided"],
  published: ["plain", "Published"],
  failed: ["bad", "Failed"],
  cancelled: ["plain", "Cancelled"],
};

export function StateBadge({ state }: { state: Round["state"] }): VNode {
  const [tone, label] = states[state];
  return <Badge tone={tone}>{label}</Badge>;
}

export function schedule(round: Round): string {
  const { state, startsAt, closesAt } = round;
  const clock = clockOf(round);
  const start = `Travel starts ${clock.dayAndTime(startsAt)}${clock.noteAt(startsAt)}`;
  if (state !== "open" || !closesAt) return start;
  if (Date.parse(closesAt) === Date.parse(startsAt)) return `${start} · Bid until then`;
  const sameDay = clock.day(closesAt) === clock.day(startsAt);
  return `${start} · Bidding closes ${sameDay ? `at ${clock.time(closesAt)}` : clock.dayAndTime(closesAt)}`;
}
