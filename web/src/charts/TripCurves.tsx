import type { VNode } from "preact";
import { activeFrames, type Traffic } from "../map/traffic";
import { fixed } from "../shared/format";
import { LineChart } from "./LineChart";

/** Cumulative departures and arrivals. The area between them is the total travel time. */
export function TripCurves({ traffic }: { traffic: Traffic }): VNode {
  const points = activeFrames(traffic) + 1;
  const [unit, seconds] = points * traffic.frameSeconds < 300 ? ["Seconds", 1] : ["Minutes", 60];
  return (
    <LineChart
      label="Cumulative departures and arrivals over time"
      x={Array.from({ length: points }, (_, frame) => (frame * traffic.frameSeconds) / seconds)}
      xLabel={`${unit} from the start`}
      formatX={(value) => fixed(value)}
      formatY={(value) => fixed(value)}
      band
      lines={[
        { label: "Departed", tone: "info", values: traffic.departed.slice(0, points) },
        { label: "Arrived", tone: "good", values: traffic.arrived.slice(0, points) },
      ]}
    />
  );
}
