import type { ComponentChildren, VNode } from "preact";
import { compass, type Network, type Place, placeName, placeOf } from "../../map/network";
import { Card } from "../../shared/ui";
import type { Offers, TripOffers } from "../api/types";
import { useResource } from "../api/useResource";
import { Field } from "../app/forms";
import { departureSteps } from "../app/time";
import { clockAtStep, type Period } from "../rounds/period";
import { type Draft, withDestination, withOrigin } from "./draft";

/** Where from, where to and when. `allows` narrows the departures on offer. */
export function useTripChoice(
  period: Period,
  trips: readonly TripOffers[],
  draft: Draft,
  setDraft: (draft: Draft) => void,
  allows: (trip: TripOffers, step: number) => boolean = () => true,
) {
  const origins = new Set(trips.map((trip) => trip.origin));
  const onward = trips.filter((trip) => trip.origin === draft.origin);
  const overall = onward.find((trip) => trip.destination === draft.destination);
  const steps = overall
    ? departureSteps(overall.firstStep, overall.lastStep, period.stepSeconds, draft.step).filter((step) =>
        allows(overall, step),
      )
    : [];
  const step = steps.find((item) => item === draft.step) ?? steps[steps.length >> 1];
  const query = new URLSearchParams({ origin: draft.origin, destination: draft.destination, departureStep: `${step}` });
  const timed = useResource<Offers>(step === undefined ? null : `${period.path}/offers?${query}`);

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
  return {
    ...{ draft, origins, onward, steps, step, action, chooseOrigin, chooseDestination },
    /** The trip with its times over the whole period. */
    overall,
    /** The same with the times of the chosen departure, once those have arrived. */
    trip: timed.data?.trips[0] ?? overall,
    chooseStep: (next: number): void => setDraft({ ...draft, step: next }),
  };
}

function placeOptions(network: Network, cells: readonly string[]): [string, string][] {
  const options = [...new Set(cells)].map((cell): [string, string] => {
    const place = placeOf(network, cell);
    const side = place && compass(network, place);
    return [cell, placeName(network, cell) + (side ? ` (${side})` : "")];
  });
  return [["", "Choose…"], ...options.sort((a, b) => a[1].localeCompare(b[1], "en", { numeric: true }))];
}

interface TripFieldsProps {
  network: Network;
  period: Period;
  choice: ReturnType<typeof useTripChoice>;
  children?: ComponentChildren;
}

export function TripFields({ network, period, choice, children }: TripFieldsProps): VNode {
  const { draft, trip, step } = choice;
  const destinations = choice.onward.map((item) => item.destination);
  return (
    <Card
      title="Your trip"
      hint={trip ? undefined : `Tap where you ${draft.origin ? "are going" : "start"} on the map, or choose here.`}
    >
      <div class="fields">
        <Field
          name="origin"
          label="From"
          value={draft.origin}
          options={placeOptions(network, [...choice.origins])}
          onChange={choice.chooseOrigin}
        />
        <Field
          name="destination"
          label="To"
          value={draft.destination}
          options={placeOptions(network, destinations)}
          disabled={!draft.origin}
          onChange={choice.chooseDestination}
        />
      </div>
      {step !== undefined && (
        <Field
          name="departureStep"
          label="Leave at"
          value={`${step}`}
          options={choice.steps.map((item) => [`${item}`, clockAtStep(period, item)])}
          onChange={(value) => choice.chooseStep(Number(value))}
        />
      )}
      {children}
    </Card>
  );
}
