import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Network } from "../../map/network";
import { Badge } from "../../shared/ui";
import type { Offers } from "../api/types";
import { useResource } from "../api/useResource";
import { forgetDrafts, readDraft } from "../app/drafts";
import { Empty, Page, Pending } from "../app/states";
import { StateBadge, schedule } from "../rounds/labels";
import { useRound } from "../rounds/useRound";
import { BidEditor } from "./BidEditor";
import { BidStatus } from "./BidStatus";
import { draftKey } from "./draft";

export function TravelerRoundPage({ id }: { id: string }): VNode {
  const { round, bid, progress, loading, update } = useRound(id);
  const map = useResource<Network>(`/rounds/${id}/map`);
  const offers = useResource<Offers>(`/rounds/${id}/offers`);
  const [editing, setEditing] = useState(() => readDraft(draftKey(id)) !== undefined);
  const stopEditing = (): void => {
    forgetDrafts(draftKey(id));
    setEditing(false);
  };
  if (!round || !map.data || !offers.data) return <Pending resources={[loading, map, offers]} />;

  const shared = { round, network: map.data, offers: offers.data };
  let body = (
    <Empty icon="clock" title={round.state === "cancelled" ? "This round was cancelled" : "Bidding has closed"}>
      <p class="muted">You have no bid in this round, and nothing to pay.</p>
    </Empty>
  );
  if (round.state === "open" && (editing || !bid)) {
    const saved = (placed: typeof bid): void => {
      update({ bid: placed });
      stopEditing();
      scrollTo(0, 0);
    };
    body = <BidEditor {...shared} bid={bid} onSaved={saved} onCancel={stopEditing} />;
  } else if (bid) {
    const withdrawn = (): void => update({ bid: null });
    body = <BidStatus {...shared} {...{ bid, progress }} onEdit={() => setEditing(true)} onWithdrawn={withdrawn} />;
  }
  return (
    <Page
      title={round.name}
      back={["/", "Your trips"]}
      badge={round.state === "failed" ? <Badge tone="warn">Delayed</Badge> : <StateBadge state={round.state} />}
      subtitle={schedule(round)}
    >
      {body}
    </Page>
  );
}
