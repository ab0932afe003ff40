import type { VNode } from "preact";
import { count, duration } from "../../shared/format";
import { Icon } from "../../shared/Icon";
import { send } from "../api/http";
import type { ScenarioEntry } from "../api/types";
import { Failure, Field, useAction } from "../app/forms";

interface ScenarioPickerProps {
  scenarios: readonly ScenarioEntry[];
  chosen: ScenarioEntry;
  onChoose: (name: string) => void;
  onUploaded: (name: string) => void;
}

export const scenarioPath = (name: string): string => `/scenarios/${encodeURIComponent(name)}`;

/** The scenario that shows the product best, until another is chosen. */
export function scenarioNamed(
  scenarios: readonly ScenarioEntry[] | undefined,
  name?: string,
): ScenarioEntry | undefined {
  return scenarios?.find((entry) => entry.name === (name ?? "springfield-20-heavy")) ?? scenarios?.[0];
}

/** A name for an uploaded file that the service accepts and that replaces no other scenario. */
export function freeName(fileName: string, taken: readonly string[]): string {
  const stem = fileName
    .replace(/\.json$/i, "")
    .replace(/[^A-Za-z0-9_-]+/g, "-")
    .replace(/^[-_]+|[-_]+$/g, "");
  const base = stem.slice(0, 56) || "scenario";
  const used = new Set(taken.map((name) => name.toLowerCase()));
  let name = base;
  for (let copy = 2; used.has(name.toLowerCase()); copy++) name = `${base}-${copy}`;
  return name;
}

export function ScenarioPicker({ scenarios, chosen, onChoose, onUploaded }: ScenarioPickerProps): VNode {
  const uploading = useAction();
  const upload = async (input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    if (!file) return;
    const name = freeName(
      file.name,
      scenarios.map((entry) => entry.name),
    );
    try {
      onUploaded((await send<ScenarioEntry>("PUT", scenarioPath(name), file)).name);
    } finally {
      // Choosing the same file again, once it is mended, must count as a change.
      input.value = "";
    }
  };
  return (
    <div class="stack tight">
      <div class="picker">
        <Field
          name="scenario"
          label="Scenario"
          value={chosen.name}
          options={scenarios.map(({ name, builtIn }) => [name, builtIn ? name : `${name} (uploaded)`])}
          onChange={(name) => {
            uploading.clear();
            onChoose(name);
          }}
        />
        <label class="button upload">
          {uploading.busy ? <span class="spinner" /> : <Icon name="upload" size={16} />} Upload
          <input
            type="file"
            class="unseen"
            accept=".json,application/json"
            onChange={({ currentTarget }) => uploading.run(() => upload(currentTarget))}
          />
        </label>
      </div>
      <p class="hint">
        {count(chosen.trips, "trip")} · {count(chosen.cells, "cell")} · {duration(chosen.steps * chosen.stepSeconds)}
        {chosen.builtIn && chosen.name.startsWith("springfield") && " · a reconstruction"}
      </p>
      <Failure error={uploading.error} />
    </div>
  );
}
