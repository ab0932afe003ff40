import type { VNode } from "preact";
import { money } from "../../shared/format";
import { Icon } from "../../shared/Icon";
import { Table } from "../../shared/ui";
import type { LedgerEntry, Total } from "../api/types";
import { Link } from "../app/router";
import { clockOf, plain } from "../app/time";
import { addMonths, monthName, thisMonth } from "./months";

/** Amounts in different currencies are never added up. */
export function sums(totals: readonly Total[], none: string | null): string {
  return totals.map(({ amount, currency }) => money(amount, 2, currency)).join(" + ") || money(0, 2, none);
}

interface EntriesProps {
  entries: readonly LedgerEntry[];
  /** The page that an entry leads to. */
  address?: (entry: LedgerEntry) => string;
}

export function Entries({ entries, address }: EntriesProps): VNode {
  const what = (entry: LedgerEntry): VNode => (
    <>
      {address ? (
        <Link to={address(entry)} class="link">
          {entry.roundName}
        </Link>
      ) : (
        <strong>{entry.roundName}</strong>
      )}
      <p class="hint">
        {entry.kind === "charge" ? "Permit for" : "Charge reversed for"} {plain.day(entry.travelDate)}
      </p>
    </>
  );
  return (
    <Table
      label="Charges and reversals"
      rows={entries}
      columns={[
        { title: "What", cell: what },
        entries.some((entry) => entry.name !== undefined) && { title: "Traveler", cell: (entry) => entry.name },
        { title: "Entered", wide: true, cell: (entry) => clockOf().dayAndTime(entry.at) },
        { title: "Amount", number: true, cell: ({ amount, currency }) => money(amount, 2, currency) },
      ]}
    />
  );
}

export function MonthPicker({ month, onChange }: { month: string; onChange: (month: string) => void }): VNode {
  const button = (months: number, label: string): VNode => (
    <button
      type="button"
      class="button square"
      aria-label={label}
      disabled={addMonths(month, months) > thisMonth()}
      onClick={() => onChange(addMonths(month, months))}
    >
      <Icon name={months < 0 ? "back" : "next"} />
    </button>
  );
  return (
    <div class="row apart">
      {button(-1, "Month before")}
      <h2 aria-live="polite">{monthName(month)}</h2>
      {button(1, "Month after")}
    </div>
  );
}
