import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { compass, type Network, type Place, placeName, placeOf } from "../../map/network";
import { Card, Notice } from "../../shared/ui";
import { ApiError, send } from "../api/http";
import type { Bid, Offers, Round, TripOffers } from "../api/types";
import { useResource } from "../api/useResource";
import { useDraft } from "../app/drafts";
import { Field, Form, Submit } from "../app/forms";
import { clockAt, departureSteps } from "../app/time";
import { atAmountFields, draftKey, draftOf, offersOf, withDestination, withOrigin } from "./draft";
import { RouteChoices } from "./RouteChoices";
import { TripMap } from "./TripMap";

interface BidEditorProps {
  round: Round;
  network: Network;
  offers: Offers;
  bid: Bid | null;
  onSaved: (bid: Bid) => void;
  onCancel: () => void;
}

/** The trip's routes with their times at one departure; the times over the whole period until those arrive. */
export function useTripAt(
  round: Round,
  trip: TripOffers | undefined,
  step: number | undefined,
): TripOffers | undefined {
  const query = trip && { origin: trip.origin, destination: trip.destination, departureStep: `${step}` };
  const timed = useResource<Offers>(query ? `/rounds/${round.id}/offers?${new URLSearchParams(query)}` : null);
  return timed.data?.trips.find((t) => t.origin === trip?.origin && t.destination === trip.destination) ?? trip;
}

function placeOptions(network: Network, cells: readonly string[]): [string, string][] {
  const options = [...new Set(cells)].map((cell): [string, string] => {
    const place = placeOf(network, cell);
    const side = place && compass(network, place);
    return [cell, placeName(network, cell) + (side ? ` (${side})` : "")];
  });
  return [["", "Choose…"], ...options.sort((a, b) => a[1].localeCompare(b[1], "en", { numeric: true }))];
}

export function BidEditor({ round, network, offers, bid, onSaved, onCancel }: BidEditorProps): VNode {
  const { trips, market } = offers;
  const [draft, setDraft] = useDraft(draftKey(round.id), () => draftOf(bid, trips));
  const [shown, setShown] = useState<string>();
  const onward = trips.filter((trip) => trip.origin === draft.origin);
  const overall = onward.find((trip) => trip.destination === draft.destination);
  const steps = overall ? departureSteps(overall.firstStep, overall.lastStep, round.stepSeconds, draft.step) : [];
  const step = draft.step ?? steps[steps.length >> 1];
  const trip = useTripAt(round, overall, step);
  // The order comes from the whole period, so that fields do not jump about when the departure time changes.
  const vias = overall?.priced.toSorted((a, b) => b.minutesSaved - a.minutesSaved).map((route) => route.via) ?? [];
  const priced = vias.flatMap((via) => trip?.priced.find((route) => route.via === via) ?? []);
  const active = trip && ([trip.free, ...priced].find((route) => route.via === shown) ?? priced[0] ?? trip.free);
  const routes = trip && active ? [...new Set([active, trip.free, ...priced.slice(0, 3)])] : [];

  const origins = new Set(trips.map((item) => item.origin));
  const chooseOrigin = (origin: string): void => setDraft(withOrigin(draft, origin, trips));
  const chooseDestination = (destination: string): void => setDraft(withDestination(draft, destination));
  const action = ({ name, origin, destination }: Place) => {
    if (origin === draft.origin) return { label: `Do not start at ${name}`, run: () => chooseOrigin("") };
    if (destination && destination !== draft.destination && onward.some((item) => item.destination === destination)) {
      return { label: `Go to ${name}`, run: () => chooseDestination(destination) };
    }
    if (draft.origin || !origin || !origins.has(origin)) return undefined;
    return { label: `Start at ${name}`, run: () => chooseOrigin(origin) };
  };

  const submit = async (): Promise<void> => {
    const amounts = offersOf(draft, vias);
    const body = { origin: draft.origin, destination: draft.destination, departureStep: step, offers: amounts };
    try {
      onSaved(await send<Bid>("PUT", `/rounds/${round.id}/bid`, body));
    } catch (error) {
      throw atAmountFields(ApiError.from(error), amounts);
    }
  };
  const keep = bid && (
    <button type="button" class="button" onClick={onCancel}>
      Keep my bid
    </button>
  );

  return (
    <div class="split">
      <TripMap {...{ network, routes, action }} {...draft} bottlenecks={market.bottlenecks} />
      <Form onSubmit={submit}>
        <Card
          title="Your trip"
          hint={trip ? undefined : `Tap where you ${draft.origin ? "are going" : "start"} on the map, or choose here.`}
        >
          <div class="fields">
            <Field
              name="origin"
              label="From"
              value={draft.origin}
              options={placeOptions(network, [...origins])}
              onChange={chooseOrigin}
            />
            <Field
              name="destination"
              label="To"
              value={draft.destination}
              options={placeOptions(
                network,
                onward.map((item) => item.destination),
              )}
              disabled={!draft.origin}
              onChange={chooseDestination}
            />
          </div>
          {trip && (
            <Field
              name="departureStep"
              label="Leave at"
              value={`${step}`}
              options={steps.map((item) => [`${item}`, clockAt(round.startsAt, item * round.stepSeconds)])}
              onChange={(value) => setDraft({ ...draft, step: Number(value) })}
            />
          )}
        </Card>
        {trip && (
          <Card
            title="Your routes"
            hint={
              priced.length > 0 &&
              "You win at most one route and pay what you offered for it. If you win none, you pay nothing."
            }
          >
            <RouteChoices
              key={`${draft.origin} ${draft.destination}`}
              {...{ market, priced }}
              free={trip.free}
              shown={active?.via}
              amounts={draft.amounts}
              onShow={setShown}
              onAmount={(via, text) => setDraft({ ...draft, amounts: { ...draft.amounts, [via]: text } })}
            />
            {priced.length > 0 ? (
              <Submit label={bid ? "Save changes" : "Place bid"}>{keep}</Submit>
            ) : (
              <Notice tone="good">This trip needs no permit, so there is nothing to bid on.</Notice>
            )}
          </Card>
        )}
        {priced.length === 0 && keep}
      </Form>
    </div>
  );
}
