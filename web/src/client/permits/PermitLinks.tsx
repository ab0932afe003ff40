import type { VNode } from "preact";
import { Badge } from "../../shared/ui";
import { useStore } from "../api/store";
import type { Permit } from "../api/types";
import { EntryLink } from "../app/controls";
import { useNow } from "../app/useNow";
import { wallet } from "./wallet";
import { isUsable, roadsOf, standing, validity } from "./words";

export function PermitLink({ permit, now }: { permit: Permit; now: number }): VNode {
  const [tone, label] = standing(permit, now);
  return (
    <EntryLink to={`/rounds/${permit.roundId}/permit`} title={`Permit for ${roadsOf(permit)}`} hint={validity(permit)}>
      <Badge tone={tone}>{label}</Badge>
    </EntryLink>
  );
}

/** The permits that can still be used, soonest first. This needs no signal. */
export function PermitLinks(): VNode | null {
  const now = useNow();
  const usable = useStore(wallet).permits.filter((permit) => isUsable(permit, now));
  if (usable.length === 0) return null;
  return (
    <section class="stack tight">
      <h2>Your permits</h2>
      {usable
        .toSorted((a, b) => Date.parse(a.validFrom) - Date.parse(b.validFrom))
        .map((permit) => (
          <PermitLink key={permit.code} {...{ permit, now }} />
        ))}
    </section>
  );
}
