import type { VNode } from "preact";
import { Card } from "../../shared/ui";
import { Field, Submit } from "../app/forms";
import { Page } from "../app/states";
import { clockOf, now } from "../app/time";
import { MarketForm } from "./MarketForm";
import { roundTimes, usualStart } from "./roundTimes";
import { SettingsFields } from "./SettingsFields";

export function NewRoundPage(): VNode {
  const clock = clockOf();
  return (
    <Page title="New round" back={["/", "Rounds"]}>
      <MarketForm path="/rounds" timesOf={(values) => ({ ...roundTimes(values, clock, now()), publish: false })}>
        <Card title="Round" hint="When bidding closes, you see the result before anyone else, and publish it.">
          <Field name="name" label="Name" placeholder="Monday morning" autoComplete="off" />
          <div class="fields wide">
            <Field
              name="startsAt"
              label="Travel starts"
              type="datetime-local"
              hint={clock.name}
              value={usualStart(clock, now())}
            />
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
      </MarketForm>
    </Page>
  );
}
