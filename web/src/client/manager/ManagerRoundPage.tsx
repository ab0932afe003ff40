import type { VNode } from "preact";
import { ObjectiveChart } from "../../charts/ObjectiveChart";
import type { Network } from "../../map/network";
import { count, percent } from "../../shared/format";
import { Icon } from "../../shared/Icon";
import { Card, Notice } from "../../shared/ui";
import { apiUrl, send } from "../api/http";
import type { Offers, Progress, Round } from "../api/types";
import { useResource } from "../api/useResource";
import { DialogButton } from "../app/Dialog";
import { Failure, useAction } from "../app/forms";
import { Empty, Page, Pending, ProgressBar } from "../app/states";
import { StateBadge, schedule } from "../rounds/labels";
import { useRound } from "../rounds/useRound";
import { OpenRound } from "./OpenRound";
import { RoundResults } from "./RoundResults";

export function ManagerRoundPage({ id }: { id: string }): VNode {
  const { round, progress, loading, update } = useRound(id);
  const map = useResource<Network>(`/rounds/${id}/map`);
  const offers = useResource<Offers>(`/rounds/${id}/offers`);
  const allocating = useAction();
  if (!round) return <Pending resources={[loading]} />;

  const { state } = round;
  const change = async (action: string): Promise<void> =>
    update({ round: await send<Round>("POST", `/rounds/${id}/${action}`) });
  const actions = (
    <>
      {state !== "published" && state !== "cancelled" && (
        <DialogButton
          label="Cancel round"
          class="button danger"
          title="Cancel this round?"
          confirm="Yes, cancel it"
          dismiss="Keep the round"
          onConfirm={() => change("cancellation")}
        >
          <p class="muted">Nobody gets a permit and nobody is charged. This cannot be undone.</p>
        </DialogButton>
      )}
      {(state === "open" || state === "failed") && (
        <button
          type="button"
          class="button primary"
          aria-disabled={allocating.busy}
          onClick={() => allocating.run(() => change("allocation"))}
        >
          {state === "open" ? "Close and allocate" : "Allocate again"}
        </button>
      )}
      {state === "published" && (
        <>
          <a class="button" href={apiUrl(`/rounds/${id}/record.zip`)} download>
            <Icon name="download" size={16} /> Full record
          </a>
          <a class="button primary" href={apiUrl(`/rounds/${id}/charges.csv`)} download>
            <Icon name="download" size={16} /> Charges as CSV
          </a>
        </>
      )}
    </>
  );
  const shared = map.data && offers.data && { round, network: map.data, market: offers.data.market };

  return (
    <Page
      title={round.name}
      back={["/", "Rounds"]}
      badge={<StateBadge state={state} />}
      subtitle={`${round.scenario} · ${schedule(round)}`}
      actions={actions}
    >
      <Failure error={allocating.error} />
      {state === "failed" && <Notice tone="bad">The allocation failed, and every bid is kept. {round.error}</Notice>}
      {state === "allocating" && <Allocating round={round} progress={progress} />}
      {state === "cancelled" && (
        <Empty icon="info" title="This round was cancelled">
          <p class="muted">It had {count(round.bidCount, "bid")}. Nobody was charged.</p>
        </Empty>
      )}
      {!shared && (state === "open" || state === "published") && <Pending resources={[map, offers]} />}
      {shared && state === "open" && <OpenRound {...shared} onChange={(next) => update({ round: next })} />}
      {shared && state === "published" && <RoundResults {...shared} progress={progress} />}
    </Page>
  );
}

const stages: Record<Progress["stage"], string> = {
  waiting: "Waiting to start",
  searching: "Searching for the best allocation",
  comparing: "Comparing with no market and with the optimum",
  done: "Publishing",
};

function Allocating({ round, progress }: { round: Round; progress: Progress | null }): VNode {
  const fraction = progress?.fraction ?? 0;
  return (
    <Card
      title={stages[progress?.stage ?? "waiting"]}
      hint={`${count(round.bidCount, "bid")}. You can leave this page; the allocation goes on.`}
      actions={<strong class="reading">{percent(fraction, 0)}</strong>}
    >
      <ProgressBar label="Allocation" fraction={fraction} />
      {progress && progress.points.length > 1 && <ObjectiveChart points={progress.points} />}
    </Card>
  );
}
