import { Fragment, type VNode } from "preact";
import { useMoney } from "../shared/currency";
import { fixed, largest } from "../shared/format";
import type { Tone } from "../shared/ui";
import { roundUp, type Spread } from "./spread";
import "./charts.css";

export interface ViaBids {
  name: string;
  all: Spread;
  winning: Spread | null;
}

/** Box plots of all bids against winning bids, for each priced route. */
export function BidSpread({ vias }: { vias: readonly ViaBids[] }): VNode {
  const money = useMoney();
  const summary = (spread: Spread | null): string =>
    spread ? `${fixed(spread.count)} · ${money(spread.mean)}` : "none won";
  // One enormous bid must not squash every box, so whiskers are cut off where they run far past the boxes.
  const boxesEnd = largest(vias.flatMap((via) => [via.all.q3, via.winning?.q3 ?? 0]));
  const highest = largest(vias.map((via) => via.all.max));
  const end = roundUp(Math.min(highest, 2 * boxesEnd || highest));
  return (
    <figure class="stack tight">
      <ul class="legend">
        <li data-tone="plain">All bids</li>
        <li data-tone="priced">Winning bids</li>
      </ul>
      <div class="boxes">
        <span />
        <span />
        <span class="muted">Bids · mean</span>
        {vias.map(({ name, all, winning }) => (
          <Fragment key={name}>
            <strong>{name}</strong>
            <div class="pair">
              <Box label="All bids" tone="plain" spread={all} end={end} />
              <Box label="Winning bids" tone="priced" spread={winning} end={end} />
            </div>
            <div class="pair">
              <span class="muted">{summary(all)}</span>
              <span>{summary(winning)}</span>
            </div>
          </Fragment>
        ))}
        <span />
        <div class="scale">
          <span>{money(0, 0)}</span>
          <span>{money(end / 2, end % 2 ? 2 : 0)}</span>
          <span>{money(end, end % 1 ? 2 : 0) + (highest > end ? "+" : "")}</span>
        </div>
      </div>
    </figure>
  );
}

function Box({ label, tone, spread, end }: { label: string; tone: Tone; spread: Spread | null; end: number }): VNode {
  const money = useMoney();
  if (!spread) return <div class="track" />;
  const share = (amount: number): number => Math.min(100, (100 * amount) / end);
  const span = (from: number, to: number) => ({ left: `${share(from)}%`, width: `${share(to) - share(from)}%` });
  const text = `${label}: ${money(spread.min)} to ${money(spread.max)}, median ${money(spread.median)}`;
  return (
    <div class="track" data-tone={tone} role="img" aria-label={text} title={text}>
      <span class="whisker" style={span(spread.min, spread.max)} />
      <span class="box" style={span(spread.q1, spread.q3)} />
      <span class="median" style={{ left: `${share(spread.median)}%` }} />
    </div>
  );
}
