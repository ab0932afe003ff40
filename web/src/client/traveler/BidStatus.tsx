import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { type Network, placeName, viaName } from "../../map/network";
import { duration, money } from "../../shared/format";
import { Icon, type IconName } from "../../shared/Icon";
import type { Tone } from "../../shared/ui";
import { send } from "../api/http";
import type { Bid, Market, Offers, Progress, Round } from "../api/types";
import { DialogButton } from "../app/Dialog";
import { ProgressBar } from "../app/states";
import { clockAt } from "../app/time";
import { reasonInWords } from "./reason";
import { TripMap } from "./TripMap";

interface BidStatusProps {
  round: Round;
  network: Network;
  offers: Offers;
  bid: Bid;
  progress: Progress | null;
  onEdit: () => void;
  onWithdrawn: () => void;
}

function headline(
  { state }: Round,
  { outcome, offers }: Bid,
  market: Market,
): [Tone, IconName, title: string, text: string] {
  if (outcome?.won) return ["priced", "check", "You won a permit", "Take the route shown on the map."];
  if (outcome) {
    const vias = offers.map((offer) => offer.via);
    return ["info", "route", "Take the free route", reasonInWords(outcome.reason ?? "", market.bottlenecks, vias)];
  }
  if (state === "open")
    return ["good", "check", "Your bid is in", "It is sealed. You can change it until bidding closes."];
  if (state === "cancelled") return ["plain", "info", "This round was cancelled", "You pay nothing."];
  if (state === "failed") return ["warn", "clock", "The result is delayed", "Your bid is safe, and still counts."];
  return ["info", "clock", "Allocating permits", "Bidding has closed. Your result will appear here."];
}

function Fact({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}

/** A placed bid, from the close of bidding to its outcome. */
export function BidStatus({ round, network, offers, bid, progress, onEdit, onWithdrawn }: BidStatusProps): VNode {
  const { outcome, origin, destination } = bid;
  const { bottlenecks } = offers.market;
  const trip = offers.trips.find((item) => item.origin === origin && item.destination === destination);
  const wanted = trip?.priced.filter((route) => bid.offers.some((offer) => offer.via === route.via)) ?? [];
  const routes = outcome ? [outcome] : [...wanted, ...(trip ? [trip.free] : [])];
  const leaving = bid.departureStep * round.stepSeconds;
  const [tone, icon, title, text] = headline(round, bid, offers.market);
  // The form that had the focus is gone.
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus({ preventScroll: true }), []);
  const withdraw = (): Promise<void> => send("DELETE", `/rounds/${round.id}/bid`).then(onWithdrawn);

  return (
    <div class="split status-first">
      <section class="card stack">
        <div class="headline" role="status">
          <span class="medal" data-tone={tone}>
            <Icon name={icon} size={22} />
          </span>
          <div>
            <h2 ref={heading} tabIndex={-1}>
              {title}
            </h2>
            <p class="muted">{text}</p>
          </div>
        </div>
        {round.state === "allocating" && !outcome && (
          <ProgressBar label="Allocation" fraction={progress?.fraction ?? 0} />
        )}
        <dl class="facts">
          <Fact label="Trip">
            {placeName(network, origin)} to {placeName(network, destination)}
          </Fact>
          <Fact label="Leave at">{clockAt(round.startsAt, leaving)}</Fact>
          {outcome && (
            <>
              <Fact label="Arrive about">
                {clockAt(round.startsAt, leaving + outcome.minutes * 60)} ({duration(outcome.minutes * 60)})
              </Fact>
              <Fact label="Route">{outcome.won ? viaName(bottlenecks, outcome.via) : "Free route"}</Fact>
            </>
          )}
          {!outcome?.won &&
            bid.offers.map(({ via, amount }) => (
              <Fact key={via} label={`Offer for ${viaName(bottlenecks, via)}`}>
                {money(amount)}
              </Fact>
            ))}
          {outcome && (
            <Fact label="You pay">
              <span class="total">{money(outcome.charge)}</span>
            </Fact>
          )}
        </dl>
        {round.state === "open" && (
          <div class="row submit">
            <button type="button" class="button" onClick={onEdit}>
              Change bid
            </button>
            <DialogButton
              label="Withdraw"
              class="button danger"
              title="Withdraw your bid?"
              confirm="Withdraw bid"
              dismiss="Keep it"
              onConfirm={withdraw}
            >
              <p class="muted">You can bid again for as long as the round is open.</p>
            </DialogButton>
          </div>
        )}
      </section>
      <TripMap {...{ network, bottlenecks, origin, destination, routes }} />
    </div>
  );
}
