import type { VNode } from "preact";
import type { Settings } from "../api/types";
import { Field, type Values } from "../app/forms";

export function settingsOf(values: Values): Settings {
  return {
    timeWeight: values.number("settings.timeWeight"),
    revenueWeight: values.number("settings.revenueWeight"),
    method: values.text("settings.method"),
    unsold: values.text("settings.unsold"),
    seed: values.whole("settings.seed"),
    population: values.whole("settings.population"),
    generations: values.whole("settings.generations"),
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
        <Field name="settings.timeWeight" label="Weight of travel time" inputMode="decimal" value="1" />
        <Field name="settings.revenueWeight" label="Weight of revenue" inputMode="decimal" value="1" />
      </div>
      <details>
        <summary>More allocation settings</summary>
        <div class="fields">
          <Field name="settings.method" label="Method" value="auto" options={methodNames} />
          <Field name="settings.unsold" label="Unsold permits" value="release" options={unsoldNames} />
          <Field name="settings.population" label="Population" inputMode="numeric" value="250" />
          <Field name="settings.generations" label="Generations" inputMode="numeric" value="200" />
          <Field name="settings.seed" label="Seed" inputMode="numeric" value="1" />
        </div>
      </details>
    </>
  );
}
