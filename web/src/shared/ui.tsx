import type { ComponentChildren, VNode } from "preact";
import { Icon } from "./Icon";

export type Tone = "plain" | "info" | "good" | "warn" | "bad" | "priced";

interface CardProps {
  title: string;
  hint?: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, hint, actions, children }: CardProps): VNode {
  return (
    <section class="card stack">
      <div class="row apart">
        <div>
          <h2>{title}</h2>
          {hint && <p class="hint">{hint}</p>}
        </div>
        {actions}
      </div>
      {children}
    </section>
  );
}

export function Stat({ label, value, note }: { label: string; value: string; note?: ComponentChildren }): VNode {
  return (
    <div class="stat card">
      <dt>{label}</dt>
      <dd class="figure">{value}</dd>
      {note && <dd class="hint">{note}</dd>}
    </div>
  );
}

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return (
    <span class="badge" data-tone={tone}>
      {children}
    </span>
  );
}

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <div class="notice" data-tone={tone} role={tone === "bad" ? "alert" : "status"}>
      <Icon name={tone === "good" ? "check" : tone === "bad" || tone === "warn" ? "alert" : "info"} />
      <div>{children}</div>
    </div>
  );
}

interface SegmentedProps {
  label: string;
  options: readonly string[];
  selected: number;
  onSelect: (index: number) => void;
}

export function Segmented({ label, options, selected, onSelect }: SegmentedProps): VNode {
  return (
    <fieldset class="segmented" aria-label={label}>
      {options.map((option, index) => (
        <button key={option} type="button" aria-pressed={index === selected} onClick={() => onSelect(index)}>
          {option}
        </button>
      ))}
    </fieldset>
  );
}

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  number?: boolean;
  /** Left out on a phone. */
  wide?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: readonly (Column<Row> | false)[];
  rows: readonly Row[];
}

export function Table<Row>({ label, columns, rows }: TableProps<Row>): VNode {
  const shown = columns.filter((column) => column !== false);
  const classOf = ({ number, wide }: Column<Row>): string => `${number ? "number" : ""} ${wide ? "wide-only" : ""}`;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table scrolls, and the keyboard must reach it for that
    <section class="table" tabIndex={0} aria-label={label}>
      <table>
        <thead>
          <tr>
            {shown.map((column) => (
              <th key={column.title} scope="col" class={classOf(column)}>
                {column.title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {shown.map((column) => (
                <td key={column.title} class={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
