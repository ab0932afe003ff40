import type { VNode } from "preact";
import { Badge, Card, Table } from "../../shared/ui";
import { ApiError, send } from "../api/http";
import type { Series } from "../api/types";
import { ActionButton } from "../app/controls";
import { DialogButton } from "../app/Dialog";
import { Failure, Field, Form, Submit, useAction, type Values } from "../app/forms";
import { clockOf, plain } from "../app/time";

interface Day {
  date: string;
  skipped: boolean;
  opensAt?: string;
  roundId?: string | null;
}

export function NextDays({ series, onChange }: { series: Series; onChange: (series: Series) => void }): VNode {
  const skipping = useAction();
  const last = series.upcoming.at(-1)?.date;
  const later = series.skipped.filter((date) => last && date > last).map((date) => ({ date, skipped: true }));
  const skip = async (date: string, on: boolean): Promise<void> =>
    onChange(await send(on ? "PUT" : "DELETE", `/series/${series.id}/skips/${date}`));
  const day = ({ date, skipped, roundId, opensAt }: Day): VNode => (
    <>
      <strong>{plain.day(date)}</strong> {skipped && <Badge>Skipped</Badge>}
      {!skipped && opensAt && (
        <p class="hint">
          {roundId ? "Has opened" : series.paused ? "Paused" : `Opens ${clockOf(series).dayAndTime(opensAt)}`}
        </p>
      )}
    </>
  );
  const button = ({ date, skipped, roundId }: Day): VNode | null => {
    const label = (
      <>
        {skipped ? "Restore" : "Skip"}
        <span class="unseen"> {plain.day(date)}</span>
      </>
    );
    if (!roundId) {
      return (
        <ActionButton class="button small" action={skipping} run={() => skip(date, !skipped)}>
          {label}
        </ActionButton>
      );
    }
    return skipped ? null : (
      <DialogButton
        label={label}
        class="button small"
        title={`Skip ${plain.day(date)}?`}
        confirm="Cancel its round"
        dismiss="Keep it"
        onConfirm={() => skip(date, true)}
      >
        <p class="muted">That day's round has opened. It is cancelled for good, and nobody is charged.</p>
      </DialogButton>
    );
  };
  const skipLater = async (values: Values): Promise<void> => {
    if (!values.text("date")) throw ApiError.atField("date", "Enter a date.");
    await skip(values.text("date"), true);
  };
  return (
    <Card title="Next days" hint="Skip a day, such as a holiday, and it has no round.">
      <Failure error={skipping.error} />
      <Table<Day>
        label="Next days"
        rows={[...series.upcoming, ...later]}
        columns={[
          { title: "Day", cell: day },
          { title: "Change", number: true, cell: button },
        ]}
      />
      <Form onSubmit={skipLater}>
        <Field name="date" label="A later date to skip" type="date" />
        <Submit quiet label="Skip this date" />
      </Form>
    </Card>
  );
}
