import type { VNode } from "preact";
import { count } from "../shared/format";
import { Card, Notice } from "../shared/ui";
import "./notes.css";

/** What `summary.json` says about the run's inputs. */
export interface Notes {
  assumptions: string[];
  warnings: string[];
  unused: string[];
}

/** Stands above the figures, so that nobody passes them on without having seen that there are warnings. */
export function NotesPointer({ notes }: { notes: Notes }): VNode | null {
  if (notes.warnings.length === 0) return null;
  return (
    <Notice tone="warn">
      The input files gave <a href="#inputs">{count(notes.warnings.length, "warning")}</a>, listed at the end of this
      page.
    </Notice>
  );
}

export function NotesCard({ notes }: { notes: Notes }): VNode | null {
  const lists = Object.entries({
    Warnings: notes.warnings,
    Assumed: notes.assumptions,
    "Not read": notes.unused,
  }).filter(([, items]) => items.length > 0);
  if (lists.length === 0) return null;
  return (
    <div id="inputs">
      <Card title="About the inputs" hint="The figures above rest on these.">
        {lists.map(([heading, items]) => (
          <div key={heading} class="input-notes" data-short={items === notes.unused}>
            <h3>{heading}</h3>
            <ul>
              {items.map((item) => (
                <li key={item}>{item}</li>
              ))}
            </ul>
          </div>
        ))}
      </Card>
    </div>
  );
}
