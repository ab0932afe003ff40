import type { VNode } from "preact";
import { fixed, money } from "../../shared/format";
import { Icon } from "../../shared/Icon";
import { Notice, Table } from "../../shared/ui";
import { rules } from "../api/http";
import { useStore } from "../api/store";
import type { Round } from "../api/types";
import { useList } from "../app/paging";
import { Link } from "../app/router";
import { Empty, Page, Pending } from "../app/states";
import { clockOf } from "../app/time";
import { StateBadge } from "../rounds/labels";
import { useLiveRounds } from "../rounds/useRound";

export function RoundsPage(): VNode {
  const list = useList<Round>("/rounds");
  const rounds = useLiveRounds(list.data);
  const unset = !useStore(rules)?.timeZone;
  if (!rounds) return <Pending resources={[list]} />;
  const create = (
    <Link to="/rounds/new" class="button primary">
      <Icon name="plus" size={16} /> New round
    </Link>
  );
  return (
    <Page
      title="Rounds"
      subtitle="Each round sells the permits for one travel period."
      actions={rounds.length > 0 && create}
    >
      {unset && (
        <Notice tone="warn">
          This market has no time zone or currency yet. <Link to="/settings">Choose them</Link>.
        </Notice>
      )}
      {rounds.length === 0 ? (
        <Empty icon="route" title="No rounds yet">
          <p class="muted">Pick a network, choose the roads that need a permit, and let travelers bid for them.</p>
          {create}
        </Empty>
      ) : (
        <div class="card stack">
          <RoundsTable rounds={rounds} />
          {list.more}
        </div>
      )}
    </Page>
  );
}

export function RoundsTable({ rounds }: { rounds: readonly Round[] }): VNode {
  const name = (round: Round): VNode => (
    <>
      <Link to={`/rounds/${round.id}`} class="link">
        {round.name}
      </Link>
      <p class="hint">
        {clockOf(round).day(round.startsAt)} · {round.scenario}
      </p>
    </>
  );
  return (
    <Table
      label="All rounds"
      rows={rounds}
      columns={[
        { title: "Round", cell: name },
        { title: "State", cell: (round) => <StateBadge state={round.state} /> },
        { title: "Travel starts", wide: true, cell: (round) => clockOf(round).time(round.startsAt) },
        { title: "Real bids", number: true, cell: (round) => fixed(round.bidCount - round.simulatedBidCount) },
        { title: "Simulated bids", number: true, wide: true, cell: (round) => fixed(round.simulatedBidCount) },
        {
          title: "Charges",
          number: true,
          wide: true,
          cell: ({ revenue, currency }) => (revenue === null ? "–" : money(revenue, 2, currency)),
        },
      ]}
    />
  );
}
