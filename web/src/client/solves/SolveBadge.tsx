import type { VNode } from "preact";
import { capitalize } from "../../shared/format";
import { Badge } from "../../shared/ui";
import type { Solve } from "../api/types";

const tones = { queued: "info", running: "info", done: "good", failed: "bad", cancelled: "plain" } as const;

export function SolveBadge({ solve: { state, queued } }: { solve: Solve }): VNode {
  return <Badge tone={tones[state]}>{state === "running" && queued ? "Queued" : capitalize(state)}</Badge>;
}
