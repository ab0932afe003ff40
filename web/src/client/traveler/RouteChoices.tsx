import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { viaName } from "../../map/network";
import { count, duration } from "../../shared/format";
import type { Market, RouteOffer } from "../api/types";
import { Field } from "../app/forms";
import { amountField, amountFor, type Draft } from "./draft";

interface RouteChoicesProps {
  market: Market;
  free: RouteOffer;
  priced: readonly RouteOffer[];
  /** The via of the route that the map shows. */
  shown?: string;
  amounts: Draft["amounts"];
  onShow: (via: string) => void;
  onAmount: (via: string, text: string) => void;
}

const listedAtFirst = 3;

export function Saving({ minutes }: { minutes: number }): VNode {
  if (Math.abs(minutes) * 60 < 1) return <span>as quick as the free route</span>;
  const time = duration(minutes * 60);
  return minutes > 0 ? <span class="saving">saves {time}</span> : <span>{time} slower</span>;
}

export function RouteChoices({ market, free, priced, shown, amounts, onShow, onAmount }: RouteChoicesProps): VNode {
  const [all, setAll] = useState(() => priced.slice(listedAtFirst).some((route) => amountFor({ amounts }, route.via)));
  const listed = all ? priced : priced.slice(0, listedAtFirst);
  return (
    <div class="stack tight">
      {[free, ...listed].map(({ via, minutes, minutesSaved }) => {
        const name = via ? viaName(market.bottlenecks, via) : "Free route";
        return (
          <div key={via} class="choice" data-tone={via ? "priced" : "info"} data-shown={via === shown}>
            <button type="button" aria-pressed={via === shown} onClick={() => onShow(via)}>
              <strong>{name}</strong>
              <span class="hint">
                {duration(minutes * 60)} · {via ? <Saving minutes={minutesSaved} /> : "no permit needed"}
              </span>
            </button>
            {via && (
              <Field
                name={amountField(via)}
                label={`Your offer for ${name}`}
                hideLabel
                prefix="$"
                placeholder="Offer"
                inputMode="decimal"
                autoComplete="off"
                value={amountFor({ amounts }, via)}
                onChange={(text) => onAmount(via, text)}
                onFocus={() => onShow(via)}
              />
            )}
          </div>
        );
      })}
      {listed.length < priced.length && (
        <button type="button" class="link" onClick={() => setAll(true)}>
          Show {count(priced.length - listed.length, "more route")}
        </button>
      )}
    </div>
  );
}
