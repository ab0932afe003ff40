import type { VNode } from "preact";
import type { Settings } from "../api/types";
import { Field, type Values } from "../app/forms";

export function settingsOf(values: Values): Settings {
  return {
    timeWeight: values.number("timeWeight"),
    revenueWeight: values.number("revenueWeight"),
    method: values.text("method"),
    unsold: values.text("unsold"),
    seed: values.whole("seed"),
    population: values.whole("population"),
    generations: values.whole("generations"),
  };
}

export const methodNames = [
  ["auto", "Automatic"],
  ["genetic", "Genetic search"],
  ["highest-bid", "Highest bids win"],
] as const;

export const unsoldNames = [
  ["release", "Free to others"],
  ["closed", "Left unused"],
] as const;

export function SettingsFields(): VNode {
  return (
    <>
      <div class="fields">
        <Field name="timeWeight" label="Weight of travel time" inputMode="decimal" value="1" />
        <Field name="revenueWeight" label="Weight of revenue" inputMode="decimal" value="1" />
      </div>
      <details>
        <summary>More allocation settings</summary>
        <div class="fields">
          <Field name="method" label="Method" value="auto" options={methodNames} />
          <Field name="unsold" label="Unsold permits" value="release" options={unsoldNames} />
          <Field name="population" label="Population" inputMode="numeric" value="250" />
          <Field name="generations" label="Generations" inputMode="numeric" value="200" />
          <Field name="seed" label="Seed" inputMode="numeric" value="1" />
        </div>
      </details>
    </>
  );
}
