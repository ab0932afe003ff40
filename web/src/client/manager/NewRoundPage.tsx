import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Network } from "../../map/network";
import { Card } from "../../shared/ui";
import { ApiError, get, idempotencyKey, send } from "../api/http";
import type { Market, Round, ScenarioEntry } from "../api/types";
import { useLoad, useResource } from "../api/useResource";
import { Field, Form, Submit, type Values } from "../app/forms";
import { navigate } from "../app/router";
import { Page, Pending } from "../app/states";
import { toLocalInput } from "../app/time";
import { MarketFields } from "./MarketFields";
import { draftOf, type MarketDraft, marketOf, toggleRoad } from "./marketDraft";
import { PricedRoadsMap } from "./PricedRoadsMap";
import { ScenarioPicker, scenarioNamed, scenarioPath } from "./ScenarioPicker";
import { SettingsFields, settingsOf } from "./SettingsFields";

async function loadScenario(entry: ScenarioEntry | undefined): Promise<{ network: Network; draft: MarketDraft }> {
  const path = scenarioPath(entry?.name ?? "");
  const [network, market] = await Promise.all([
    get<Network>(`${path}/map`),
    entry?.hasMarket ? get<Market>(`${path}/market`) : null,
  ]);
  return { network, draft: draftOf(market, network.stepSeconds) };
}

function nextFullHour(): string {
  const time = new Date();
  time.setHours(time.getHours() + 1, 0, 0, 0);
  return toLocalInput(time);
}

function timeOf(values: Values, name: string): string | null {
  const text = values.text(name);
  return text ? new Date(text).toISOString() : null;
}

export function NewRoundPage(): VNode {
  const scenarios = useResource<ScenarioEntry[]>("/scenarios");
  const [name, setName] = useState<string>();
  const chosen = scenarioNamed(scenarios.data, name);
  const loaded = useLoad(chosen?.name ?? null, () => loadScenario(chosen));
  const [edits, setEdits] = useState(new Map<string, MarketDraft>());
  const [key] = useState(idempotencyKey);
  if (!scenarios.data || !chosen) return <Pending resources={[scenarios]} />;

  const network = loaded.data?.network;
  const draft = edits.get(chosen.name) ?? loaded.data?.draft;
  const setDraft = (next: MarketDraft): void => setEdits((old) => new Map(old).set(chosen.name, next));
  const open = async (values: Values): Promise<void> => {
    if (!draft) throw ApiError.atField("scenario", "This scenario has not loaded yet.");
    const body = {
      scenario: chosen.name,
      name: values.text("name").trim() || null,
      market: marketOf(draft, values, chosen.stepSeconds),
      settings: settingsOf(values),
      startsAt: timeOf(values, "startsAt"),
      closesAt: timeOf(values, "closesAt"),
    };
    navigate(`/rounds/${(await send<Round>("POST", "/rounds", body, { "Idempotency-Key": key })).id}`, true);
  };
  const uploaded = (uploadedName: string): void => {
    setName(uploadedName);
    scenarios.reload();
  };

  return (
    <Page title="New round" back={["/", "Rounds"]}>
      <Form class="split" onSubmit={open}>
        <div class="pinned">
          <Card
            title="Network"
            hint="Click a road to price it, or again to free it. Every trip must keep a free route."
          >
            <ScenarioPicker scenarios={scenarios.data} chosen={chosen} onChoose={setName} onUploaded={uploaded} />
            {network && draft ? (
              <PricedRoadsMap
                network={network}
                bottlenecks={draft.bottlenecks}
                onToggle={(road) => setDraft(toggleRoad(draft, network, road))}
              />
            ) : (
              <Pending resources={[loaded]} />
            )}
          </Card>
        </div>
        <div class="stack">
          {network && draft && (
            <MarketFields key={chosen.name} scenario={chosen.name} {...{ network, draft }} onChange={setDraft} />
          )}
          <Card title="Round">
            <Field name="name" label="Name" placeholder="Monday morning" autoComplete="off" />
            <div class="fields wide">
              <Field name="startsAt" label="Travel starts" type="datetime-local" value={nextFullHour()} />
              <Field
                name="closesAt"
                label="Bidding closes"
                type="datetime-local"
                hint="Leave blank to close it yourself."
              />
            </div>
            <SettingsFields />
            <Submit label="Open round" />
          </Card>
        </div>
      </Form>
    </Page>
  );
}
