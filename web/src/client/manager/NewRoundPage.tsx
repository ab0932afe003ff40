import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Network } from "../../map/network";
import { Card } from "../../shared/ui";
import { ApiError, get, idempotencyKey, send } from "../api/http";
import type { Market, Round, ScenarioEntry } from "../api/types";
import { useLoad, useResource } from "../api/useResource";
import { useDraft } from "../app/drafts";
import { Field, Form, Submit, type Values } from "../app/forms";
import { navigate } from "../app/router";
import { Page, Pending } from "../app/states";
import { now } from "../app/time";
import { MarketFields } from "./MarketFields";
import { draftOf, type MarketDraft, marketOf, toggleRoad } from "./marketDraft";
import { PricedRoadsMap } from "./PricedRoadsMap";
import { roundTimes, usualStart } from "./roundTimes";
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

const draftKey = "new round";

export function NewRoundPage(): VNode {
  const scenarios = useResource<ScenarioEntry[]>("/scenarios");
  const [name, setName] = useDraft<string | undefined>(`${draftKey} scenario`, () => undefined);
  const chosen = scenarioNamed(scenarios.data, name);
  const loaded = useLoad(chosen?.name ?? null, () => loadScenario(chosen));
  const [edits, setEdits] = useDraft<[scenario: string, MarketDraft][]>(`${draftKey} markets`, () => []);
  const [key] = useState(idempotencyKey);
  if (!scenarios.data || !chosen) return <Pending resources={[scenarios]} />;

  const network = loaded.data?.network;
  const draft = new Map(edits).get(chosen.name) ?? loaded.data?.draft;
  const setDraft = (next: MarketDraft): void => setEdits([...new Map(edits).set(chosen.name, next)]);
  const open = async (values: Values): Promise<void> => {
    if (!draft) throw ApiError.atField("scenario", "This scenario has not loaded yet.");
    const body = {
      scenario: chosen.name,
      name: values.text("name").trim() || null,
      market: marketOf(draft, values, chosen.stepSeconds),
      settings: settingsOf(values),
      ...roundTimes(values, now()),
    };
    navigate(`/rounds/${(await send<Round>("POST", "/rounds", body, { "Idempotency-Key": key })).id}`, true);
  };
  const uploaded = (uploadedName: string): void => {
    setName(uploadedName);
    scenarios.reload();
  };

  return (
    <Page title="New round" back={["/", "Rounds"]}>
      <Form class="split" draft={draftKey} onSubmit={open}>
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
              <Field name="startsAt" label="Travel starts" type="datetime-local" value={usualStart(now())} />
              <Field
                name="closesAt"
                label="Bidding closes"
                type="datetime-local"
                hint="If blank, when travel starts. You can close it sooner."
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
