import type { VNode } from "preact";
import { capitalize } from "../../shared/format";
import { Table } from "../../shared/ui";
import type { AuditEntry } from "../api/types";
import { useList } from "../app/paging";
import { Empty, Page, Pending } from "../app/states";
import { dayAndClock } from "../app/time";

export function ActivityPage(): VNode {
  const audit = useList<AuditEntry>("/audit");
  if (!audit.data) return <Pending resources={[audit]} />;
  const what = ({ action, subject, detail }: AuditEntry): VNode => (
    <>
      <strong>{capitalize(action.replace(/[._-]/g, " "))}</strong>
      <p class="hint breakable">{[subject, detail].filter(Boolean).join(" · ")}</p>
    </>
  );
  return (
    <Page title="Activity" subtitle="Everything that managers have done, newest first.">
      {audit.data.length === 0 ? (
        <Empty icon="clock" title="Nothing has happened yet" />
      ) : (
        <div class="card stack">
          <Table
            label="Audit trail"
            rows={audit.data}
            columns={[
              { title: "What", cell: what },
              { title: "Who", cell: (entry) => entry.actor },
              { title: "When", cell: (entry) => dayAndClock(entry.at) },
            ]}
          />
          {audit.more}
        </div>
      )}
    </Page>
  );
}
