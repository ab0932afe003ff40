import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { type Network, segmentsOf } from "../../map/network";
import { Icon } from "../../shared/Icon";
import { Card } from "../../shared/ui";
import { send } from "../api/http";
import type { Market } from "../api/types";
import { Failure, Field, useAction } from "../app/forms";
import { draftOf, type MarketDraft, toggleRoad } from "./marketDraft";
import { scenarioPath } from "./ScenarioPicker";

interface MarketFieldsProps {
  scenario: string;
  network: Network;
  draft: MarketDraft;
  onChange: (draft: MarketDraft) => void;
}

export function MarketFields({ scenario, network, draft, onChange }: MarketFieldsProps): VNode {
  const proposing = useAction();
  const [road, setRoad] = useState("");
  const roads = useMemo(() => {
    const names = new Set(network.segments.flatMap((segment) => (segment.minor ? [] : [segment.road])));
    return [...names].sort(new Intl.Collator("en", { numeric: true }).compare);
  }, [network]);
  const priced = draft.bottlenecks.flatMap(({ cells }) => segmentsOf(network, cells));
  const taken = new Set(priced.map((index) => network.segments[index]?.road));
  const free = roads.filter((name) => !taken.has(name));

  const edit = (index: number, change: Partial<MarketDraft["bottlenecks"][number]>): void =>
    onChange({
      ...draft,
      bottlenecks: draft.bottlenecks.map((old, at) => (at === index ? { ...old, ...change } : old)),
    });
  const remove = (index: number): void => onChange({ ...draft, bottlenecks: draft.bottlenecks.toSpliced(index, 1) });
  const add = (): void => {
    if (free.includes(road)) onChange(toggleRoad(draft, network, road));
    setRoad("");
  };
  const propose = async (): Promise<void> =>
    onChange(draftOf(await send<Market>("POST", `${scenarioPath(scenario)}/proposal`), network.stepSeconds));
  const suggest = (
    <button type="button" class="button small" aria-disabled={proposing.busy} onClick={() => proposing.run(propose)}>
      {proposing.busy && <span class="spinner" />} Suggest from the optimum
    </button>
  );

  return (
    <Card title="Priced roads" actions={suggest}>
      <Failure error={proposing.error} />
      {draft.bottlenecks.length > 0 && (
        <div class="stack tight">
          <div class="bottleneck-row hint" aria-hidden="true">
            <span />
            <span>Name</span>
            <span>Permits</span>
          </div>
          {draft.bottlenecks.map(({ id, cells, permits }, index) => (
            <div key={cells[0]} class="bottleneck-row">
              <span class="bottleneck-number">{index + 1}</span>
              <Field
                name={`market.bottlenecks[${index}].id`}
                label={`Name of priced road ${index + 1}`}
                hideLabel
                value={id}
                onChange={(text) => edit(index, { id: text })}
              />
              <Field
                name={`market.bottlenecks[${index}].capacity`}
                label={`Permits on priced road ${index + 1}`}
                hideLabel
                inputMode="numeric"
                value={permits}
                onChange={(text) => edit(index, { permits: text })}
              />
              <button
                type="button"
                class="button square"
                aria-label={`Remove priced road ${index + 1}`}
                onClick={() => remove(index)}
              >
                <Icon name="close" size={15} />
              </button>
            </div>
          ))}
        </div>
      )}
      <div class="picker at-top">
        <Field
          name="road"
          label="Road to price"
          hideLabel
          value={road}
          options={[["", "Choose a road…"], ...free.map((name): [string, string] => [name, name])]}
          onChange={setRoad}
        />
        <button type="button" class="button" disabled={!road} onClick={add}>
          Add
        </button>
      </div>
      <div class="fields">
        <Field
          name="market.windowSteps"
          label="Permits renew every"
          hint="Minutes. Blank for never."
          inputMode="decimal"
          value={draft.windowMinutes}
          onChange={(windowMinutes) => onChange({ ...draft, windowMinutes })}
        />
        <Field
          name="market.valueOfTimePerHour"
          label="Value of an hour"
          prefix="$"
          inputMode="decimal"
          value={draft.valueOfTime}
          onChange={(valueOfTime) => onChange({ ...draft, valueOfTime })}
        />
      </div>
    </Card>
  );
}
