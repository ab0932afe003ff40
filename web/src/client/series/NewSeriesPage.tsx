import type { VNode } from "preact";
import { Card } from "../../shared/ui";
import { rules } from "../api/http";
import { useStore } from "../api/store";
import { Field, Submit } from "../app/forms";
import { Page } from "../app/states";
import { MarketForm } from "../manager/MarketForm";
import { SettingsFields } from "../manager/SettingsFields";
import { ZoneCard } from "../manager/SettingsPage";
import { TimetableFields, timetableOf } from "./TimetableFields";

export function NewSeriesPage(): VNode {
  const zoned = useStore(rules)?.timeZone;
  return (
    <Page title="New series" back={["/series", "Series"]} narrow={!zoned}>
      {zoned ? (
        <MarketForm path="/series" timesOf={timetableOf}>
          <Card title="Timetable">
            <Field name="name" label="Name" placeholder="Morning peak" autoComplete="off" />
            <TimetableFields />
            <SettingsFields />
            <Submit label="Start series" />
          </Card>
        </MarketForm>
      ) : (
        <ZoneCard hint="A series keeps to the local clock, so choose these first." />
      )}
    </Page>
  );
}
