import type { VNode } from "preact";
import { BidsCard, ComparisonCard, PermitsCard, SearchCard } from "../../charts/MarketCards";
import { change } from "../../charts/TravelTimes";
import type { Network } from "../../map/network";
import { type TrafficCase, TrafficMap } from "../../map/TrafficMap";
import type { Traffic } from "../../map/traffic";
import { capitalize, count, fixed, hours, money } from "../../shared/format";
import { Card, Notice, Stat } from "../../shared/ui";
import { get } from "../api/http";
import type { Market, Progress, Round, RoundResult } from "../api/types";
import { useLoad, useResource } from "../api/useResource";
import { Pending } from "../app/states";
import { clockAt } from "../app/time";

interface RoundResultsProps {
  round: Round;
  network: Network;
  market: Market;
  progress: Progress | null;
}

export function RoundResults({ round, network, market: { bottlenecks }, progress }: RoundResultsProps): VNode {
  const loaded = useResource<RoundResult>(`/rounds/${round.id}/result`);
  const result = loaded.data;
  const loadCase = async (name: string): Promise<TrafficCase> => ({
    label: capitalize(name.replace("-", " ")),
    network: { ...network, bottlenecks: name === "market" ? bottlenecks : [] },
    traffic: await get<Traffic>(`/rounds/${round.id}/congestion/${name}`),
  });
  const congestion = useLoad(result ? round.id : null, () => Promise.all(result?.congestionCases.map(loadCase) ?? []));
  if (!result) return <Pending resources={[loaded]} />;

  const { marketHours, noMarketHours } = result.comparison;
  const [first, ...others] = congestion.data ?? [];
  return (
    <>
      {result.worseThanNoMarket && <Notice tone="warn">{result.verdict}</Notice>}
      <dl class="stats">
        <Stat
          label="Total travel time"
          value={hours(marketHours)}
          note={noMarketHours ? `Against no market: ${change(marketHours / noMarketHours - 1)}` : undefined}
        />
        <Stat label="Winners" value={fixed(round.winners ?? 0)} note={`of ${count(round.bidCount, "bidder")}`} />
        <Stat
          label="Real charges"
          value={money(round.revenue ?? 0)}
          note={`from ${count(round.bidCount - round.simulatedBidCount, "real bid")}`}
        />
        {round.simulatedBidCount > 0 && (
          <Stat
            label="Simulated revenue"
            value={money(round.simulatedRevenue ?? 0)}
            note={`from ${count(round.simulatedBidCount, "simulated bid")}, not charged`}
          />
        )}
      </dl>
      <Card title="Congestion over time">
        {first ? (
          <TrafficMap cases={[first, ...others]} clock={(seconds) => clockAt(round.startsAt, seconds)} />
        ) : (
          <Pending resources={[congestion]} />
        )}
      </Card>
      <div class="columns">
        <ComparisonCard result={result} />
        <BidsCard {...{ result, bottlenecks }} />
        <PermitsCard {...{ result, bottlenecks }} />
        <SearchCard points={progress?.points ?? []} />
      </div>
    </>
  );
}
