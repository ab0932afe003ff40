import type { VNode } from "preact";
import { hours, largest, percent } from "../shared/format";
import type { Tone } from "../shared/ui";
import "./charts.css";

export interface TravelTime {
  label: string;
  tone: Tone;
  hours: number | null | undefined;
  note: string;
}

/** Total travel times side by side, each against the first. Unknown ones are left out. */
export function TravelTimes({ rows }: { rows: readonly TravelTime[] }): VNode {
  const known = rows.flatMap((row) => (row.hours == null ? [] : [{ ...row, hours: row.hours }]));
  const base = known[0]?.hours ?? 0;
  const longest = largest(known.map((row) => row.hours)) || 1;
  return (
    <div class="stack bars">
      {known.map((row, index) => (
        <div key={row.label} data-tone={row.tone}>
          <div class="row apart">
            <strong>{row.label}</strong>
            <span>
              {index > 0 && base > 0 && <span class="hint">{change(row.hours / base - 1)} </span>}
              <strong class="reading">{hours(row.hours)}</strong>
            </span>
          </div>
          <div class="track">
            <span class="bar" style={{ width: `${(100 * row.hours) / longest}%` }} />
          </div>
          <p class="hint">{row.note}</p>
        </div>
      ))}
    </div>
  );
}

export function change(fraction: number): string {
  return Math.abs(fraction) < 5e-5 ? "the same" : `${percent(Math.abs(fraction))} ${fraction < 0 ? "less" : "more"}`;
}
