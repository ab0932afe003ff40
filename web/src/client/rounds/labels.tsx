import type { VNode } from "preact";
import { Badge, type Tone } from "../../shared/ui";
import type { Round } from "../api/types";
import { dayAndClock } from "../app/time";

const states: Record<Round["state"], [Tone, string]> = {
  open: ["good", "Open for bids"],
  allocating: ["info", "Allocating"],
  published: ["plain", "Published"],
  failed: ["bad", "Failed"],
  cancelled: ["plain", "Cancelled"],
};

export function StateBadge({ state }: { state: Round["state"] }): VNode {
  const [tone, label] = states[state];
  return <Badge tone={tone}>{label}</Badge>;
}

export function schedule(round: Round): string {
  const closing = round.state === "open" && round.closesAt ? ` · Bidding closes ${dayAndClock(round.closesAt)}` : "";
  return `Travel starts ${dayAndClock(round.startsAt)}${closing}`;
}
