import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { BottleneckName } from "../../charts/MarketCards";
import type { Network } from "../../map/network";
import { duration, fixed } from "../../shared/format";
import { Card, Stat, Table } from "../../shared/ui";
import { send } from "../api/http";
import type { Market, Round } from "../api/types";
import { Field, Form, Submit, type Values } from "../app/forms";
import { clockAt } from "../app/time";
import { PricedRoadsMap } from "./PricedRoadsMap";
import { methodNames } from "./SettingsFields";

interface OpenRoundProps {
  round: Round;
  network: Network;
  market: Market;
  onChange: (round: Round) => void;
}

/** When this page last saw the count rise. */
function useLastRise(value: number): string | undefined {
  const [seen, setSeen] = useState<{ value: number; at?: string }>({ value });
  useEffect(() => setSeen((old) => ({ value, at: value > old.value ? new Date().toISOString() : old.at })), [value]);
  return seen.at;
}

export function OpenRound({ round, network, market, onChange }: OpenRoundProps): VNode {
  const real = round.bidCount - round.simulatedBidCount;
  const lastBid = useLastRise(real);
  const simulate = async (values: Values): Promise<void> =>
    onChange(await send<Round>("PUT", `/rounds/${round.id}/simulated-travelers`, { count: values.whole("count") }));
  const per = market.windowSteps ? `Permits every ${duration(market.windowSteps * round.stepSeconds)}` : "Permits";
  const { likelyBidders } = network;
  const { method, timeWeight, revenueWeight } = round.settings;

  return (
    <div class="split status-first">
      <div class="stack">
        <dl class="stats" aria-live="polite">
          <Stat
            label="Real bids"
            value={fixed(real)}
            note={lastBid ? `Latest at ${clockAt(lastBid)}` : "Sealed until the close"}
          />
          <Stat label="Simulated bids" value={fixed(round.simulatedBidCount)} note="Never charged" />
        </dl>
        <Card title="Invite travelers" hint="They sign up and bid at this address.">
          <code class="address">{location.href}</code>
        </Card>
        <Card
          title="Simulated travelers"
          hint="They compete for permits with made-up bids, and stay out of the charges."
        >
          <Form onSubmit={simulate}>
            <Field
              name="count"
              label="Number of simulated travelers"
              hint={`About ${fixed(likelyBidders)} of the ${fixed(network.trips)} forecast trips have a reason to bid. Enter 0 for none.`}
              inputMode="numeric"
              value={`${round.simulatedBidCount || likelyBidders}`}
            />
            <Submit
              quiet
              label={round.simulatedBidCount > 0 ? "Replace simulated travelers" : "Add simulated travelers"}
            />
          </Form>
        </Card>
        <p class="hint">
          Allocation: {methodNames.find(([key]) => key === method)?.[1].toLowerCase()}, with weight {timeWeight} on
          travel time and {revenueWeight} on revenue.
        </p>
      </div>
      <Card title="Priced roads">
        <PricedRoadsMap network={network} bottlenecks={market.bottlenecks} />
        <Table
          label="Permits by road"
          rows={[...market.bottlenecks.entries()]}
          columns={[
            { title: "Road", cell: ([index, { id }]) => <BottleneckName id={id} index={index} /> },
            { title: per, number: true, cell: ([, { capacity }]) => fixed(capacity) },
          ]}
        />
      </Card>
    </div>
  );
}
