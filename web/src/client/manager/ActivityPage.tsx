import type { VNode } from "preact";
import { Table } from "../../shared/ui";
import type { AuditEntry } from "../api/types";
import { useList } from "../app/paging";
import { Link } from "../app/router";
import { Empty, Page, Pending } from "../app/states";
import { clockOf } from "../app/time";

const actions: Record<string, string> = {
  "round.open": "Opened a round",
  "round.simulate": "Set simulated travelers",
  "round.allocate": "Started an allocation",
  "round.review": "Allocated a round for review",
  "round.void": "Voided a round",
  "round.publish": "Published a round",
  "round.fail": "An allocation failed",
  "round.cancel": "Cancelled a round",
  "series.add": "Started a series",
  "series.change": "Changed a series",
  "series.skip": "Skipped a date",
  "series.unskip": "Restored a date",
  "settlement.export": "Settled a period",
  "market.set": "Set the time zone and currency",
  "solve.start": "Started a solve",
  "solve.cancel": "Cancelled a solve",
  "scenario.upload": "Uploaded a scenario",
  "scenario.delete": "Deleted a scenario",
  "manager.add": "Added a manager",
  "inspector.add": "Added an inspector",
  "account.disable": "Disabled an account",
  "account.enable": "Enabled an account",
  "account.delete": "Deleted an account",
  "account.role": "The provider changed a role",
  "account.password": "Set a password",
};

function what({ action, subject, detail }: AuditEntry): VNode {
  const [kind = ""] = action.split(".");
  const title = actions[action] ?? action;
  const section = { round: "rounds", solve: "solves", series: "series" }[kind];
  return (
    <>
      {section ? (
        <Link to={`/${section}/${subject}`} class="link">
          {title}
        </Link>
      ) : (
        <strong>{title}</strong>
      )}
      <p class="hint breakable">{kind === "scenario" ? `${subject} ${detail && `· ${detail}`}` : detail}</p>
    </>
  );
}

function who({ actor, at }: AuditEntry): VNode {
  return (
    <>
      {actor}
      <p class="hint">{clockOf().dayAndTime(at)}</p>
    </>
  );
}

export function ActivityPage(): VNode {
  const audit = useList<AuditEntry>("/audit");
  if (!audit.data) return <Pending resources={[audit]} />;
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
              { title: "Who and when", number: true, cell: who },
            ]}
          />
          {audit.more}
        </div>
      )}
    </Page>
  );
}
