import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { GainCard, PricesCard, ShiftsCard } from "../charts/ClearingCards";
import { Convergence } from "../charts/Convergence";
import { BidsCard, ComparisonCard, PermitsCard, SearchCard } from "../charts/MarketCards";
import { RunFigures, runName } from "../charts/RunFigures";
import { TripCurves } from "../charts/TripCurves";
import { segmentsOfRoad } from "../map/network";
import { type TrafficCase, TrafficMap } from "../map/TrafficMap";
import { count, duration, elapsed, fixed, money } from "../shared/format";
import { Card, Notice, Stat } from "../shared/ui";
import type { ReportData } from "./data";
import { NotesCard, NotesPointer } from "./InputNotes";
import { Masthead } from "./Masthead";
import { SlowestTrips, WorstRoads } from "./tables";

export function Report({ data }: { data: ReportData }): VNode {
  const { summary, network, traffic, allocation } = data;
  const [road, setRoad] = useState<string>();
  const cases = useMemo((): [TrafficCase, ...TrafficCase[]] => {
    const unpriced = { ...network, bottlenecks: [] };
    if (!allocation) return [{ label: "This run", network: unpriced, traffic }];
    const market = { label: "Market", network, traffic };
    const before = allocation.noMarketTraffic;
    return before ? [{ label: "No market", network: unpriced, traffic: before }, market] : [market];
  }, [network, traffic, allocation]);
  const run = allocation ? "Permit allocation" : runName(summary.method);
  const horizon = `${duration(network.steps * network.stepSeconds)} in steps of ${Number(network.stepSeconds.toFixed(3))} s`;
  const congested = data.worstRoads.length > 0;
  const compared = cases.length > 1;
  const select = (name: string): void => setRoad(name === road ? undefined : name);
  const worst = congested && <WorstRoads data={data} short={compared} selected={road} onSelect={select} />;
  const market = allocation && { result: allocation, bottlenecks: network.bottlenecks };
  const clearing = !allocation?.waived && allocation?.clearing;

  return (
    <main class="page stack">
      <Masthead title={summary.scenario}>
        {run} · {horizon}
      </Masthead>
      {data.cautions.map((caution) => (
        <Notice key={caution} tone="warn">
          {caution}
        </Notice>
      ))}
      <NotesPointer notes={summary} />
      <dl class="stats">
        <RunFigures summary={summary} />
        {allocation && (
          <Stat
            label="Revenue"
            value={money(summary.revenue ?? 0)}
            note={`${count(summary.winners ?? 0, "winner")} of ${fixed(allocation.bidders)}`}
          />
        )}
      </dl>
      {market && (
        <div class="columns">
          <ComparisonCard {...market} />
          <BidsCard {...market} />
        </div>
      )}
      {market && clearing && (
        <>
          <PricesCard {...market} clock={(step) => `${Number(((step * network.stepSeconds) / 60).toFixed(1))} min`} />
          <div class="columns">
            <GainCard clearing={clearing} revenue={summary.revenue ?? 0} />
            <ShiftsCard clearing={clearing} shiftedHours={market.result.shiftedHours} />
          </div>
        </>
      )}
      <div class={compared || !congested ? "stack" : "split wide-side"}>
        <Card title="Congestion over time" hint={!congested && "Traffic flows freely on every road."}>
          <TrafficMap
            cases={cases}
            clock={elapsed}
            highlight={road === undefined ? [] : segmentsOfRoad(network, road)}
          />
        </Card>
        {!compared && worst}
      </div>
      <div class="columns">
        {compared && worst}
        <Card title="Departures and arrivals" hint="Vehicles so far. The shaded area is the total travel time.">
          <TripCurves traffic={traffic} />
        </Card>
        <SlowestTrips trips={data.slowestTrips} />
        {market && !allocation.clearing && <PermitsCard {...market} />}
        {allocation ? (
          <SearchCard points={allocation.objectives.map((objective, generation) => ({ generation, objective }))} />
        ) : (
          <Convergence readings={data.convergence} equilibrium={summary.relativeGap !== undefined} />
        )}
      </div>
      <NotesCard notes={summary} />
    </main>
  );
}
