import type { VNode } from "preact";
import { TravelTimes } from "../../charts/TravelTimes";
import { hours } from "../../shared/format";
import { Card, Notice } from "../../shared/ui";
import type { Forecast } from "../api/types";
import { ActionButton } from "../app/controls";

/** What a market would save against none, before it is opened. */
export function ForecastCard({ forecast, onAsk }: { forecast?: Forecast; onAsk: () => Promise<void> }): VNode {
  if (!forecast) {
    return (
      <Card title="Forecast" hint="See what these roads and permits would save against no market.">
        <ActionButton run={onAsk}>Forecast this market</ActionButton>
      </Card>
    );
  }
  const { noMarketHours, marketHours, shiftedHours, helps, verdict } = forecast;
  const waits = shiftedHours > 0 ? `With ${hours(shiftedHours)} of waiting for a permit.` : "";
  return (
    <Card title="Forecast" hint="Total travel time.">
      <Notice tone={helps ? "good" : "warn"}>{verdict}</Notice>
      <TravelTimes
        rows={[
          { label: "No market", tone: "plain", hours: noMarketHours, note: "" },
          { label: "This market", tone: "priced", hours: marketHours + shiftedHours, note: waits },
        ]}
      />
    </Card>
  );
}
