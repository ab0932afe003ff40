import type { VNode } from "preact";
import { viaName } from "../map/network";
import { useMoney } from "../shared/currency";
import { count, fixed } from "../shared/format";
import { Card, Table } from "../shared/ui";
import { BidSpread } from "./BidSpread";
import { ObjectiveChart } from "./ObjectiveChart";
import type { Spread } from "./spread";
import { TravelTimes } from "./TravelTimes";

/** One road in one window. */
export interface PermitUse {
  bottleneck: string;
  startStep: number;
  capacity: number;
  sold: number;
  lowestWinningAmount: number | null;
  priced?: boolean;
  price?: number | null;
}

export interface Clearing {
  travelersGain: number;
  valueLost: number;
  shiftCost: number;
  shifts: { minutes: number; travelers: number }[];
}

/** What an allocation came to, as both the report and the service give it. */
export interface MarketResult {
  comparison: {
    noMarketHours: number | null;
    marketHours: number;
    optimumHours: number | null;
    optimumBoundHours: number | null;
  };
  verdict: string;
  waived?: boolean;
  shiftedHours?: number;
  clearing?: Clearing | null;
  permits: PermitUse[];
  bidsByVia: { via: string; all: Spread; winning: Spread | null }[];
}

export interface MarketProps {
  result: MarketResult;
  bottlenecks: readonly { id: string }[];
}

export function ComparisonCard({ result: { comparison, verdict } }: { result: MarketResult }): VNode {
  const { noMarketHours, marketHours, optimumHours, optimumBoundHours } = comparison;
  return (
    <Card title="Total travel time" hint={verdict}>
      <TravelTimes
        rows={[
          { label: "No market", tone: "plain", hours: noMarketHours, note: "Everyone takes their own quickest route." },
          { label: "Market", tone: "priced", hours: marketHours, note: "Winners drive their routes; the rest adapt." },
          optimumHours === null
            ? { label: "Lower bound", tone: "good", hours: optimumBoundHours, note: "No plan can take less." }
            : { label: "Optimum", tone: "good", hours: optimumHours, note: "Every vehicle is routed and metered." },
        ]}
      />
    </Card>
  );
}

const mostVias = 8;

export function BidsCard({ result, bottlenecks }: MarketProps): VNode {
  const vias = result.bidsByVia
    .toSorted((a, b) => b.all.count - a.all.count)
    .slice(0, mostVias)
    .map(({ via, all, winning }) => ({ name: viaName(bottlenecks, via), all, winning }));
  const cut = result.bidsByVia.length > mostVias ? ` The ${mostVias} routes with the most bids.` : "";
  return (
    <Card
      title="All bids and winning bids"
      hint={`A box holds the middle half of the amounts; its bar is the median.${cut}`}
    >
      {vias.length > 0 ? <BidSpread vias={vias} /> : <p class="muted">Nobody bid.</p>}
    </Card>
  );
}

export function PermitsCard({ result, bottlenecks }: MarketProps): VNode {
  const money = useMoney();
  const rows = bottlenecks.map(({ id }, index) => {
    const windows = result.permits.filter((use) => use.bottleneck === id && use.priced !== false);
    const prices = windows.flatMap((use) => use.lowestWinningAmount ?? []);
    return {
      name: <BottleneckName id={id} index={index} />,
      offered: fixed(windows.reduce((sum, use) => sum + use.capacity, 0)),
      sold: fixed(windows.reduce((sum, use) => sum + use.sold, 0)),
      soldOut: `${windows.filter((use) => use.sold >= use.capacity).length} of ${windows.length}`,
      lowest: prices.length > 0 ? money(Math.min(...prices)) : "–",
    };
  });
  return (
    <Card title="Permits" hint="Added up over the time windows for which permits are issued.">
      <Table
        label="Permits by road"
        rows={rows}
        columns={[
          { title: "Priced road", cell: (row) => row.name },
          { title: "On offer", number: true, cell: (row) => row.offered },
          { title: "Sold", number: true, cell: (row) => row.sold },
          { title: "Windows sold out", number: true, wide: true, cell: (row) => row.soldOut },
          { title: "Lowest winning bid", number: true, cell: (row) => row.lowest },
        ]}
      />
    </Card>
  );
}

export function BottleneckName({ id, index }: { id: string; index: number }): VNode {
  return (
    <span class="numbered-name">
      <span class="bottleneck-number">{index + 1}</span> {id}
    </span>
  );
}

export function SearchCard({ points }: Parameters<typeof ObjectiveChart>[0]): VNode | null {
  const money = useMoney();
  const last = points.at(-1);
  if (!last || points.length < 2) return null;
  return (
    <Card title="The search" hint="The weighted cost of travel time, less weighted revenue. Lower is better.">
      {points[0]?.objective === last.objective ? (
        <p class="muted">
          The first allocation, at {money(last.objective)}, was still the best after{" "}
          {count(last.generation, "generation")}.
        </p>
      ) : (
        <ObjectiveChart points={points} />
      )}
    </Card>
  );
}
