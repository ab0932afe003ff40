import type { VNode } from "preact";
import { useMoney } from "../shared/currency";
import { fixed } from "../shared/format";
import { LineChart } from "./LineChart";

export function ObjectiveChart({ points }: { points: readonly { generation: number; objective: number }[] }): VNode {
  const money = useMoney();
  const values = points.map((point) => point.objective);
  return (
    <LineChart
      label="The best objective found, by generation"
      x={points.map((point) => point.generation)}
      xLabel="Generation"
      formatX={(value) => fixed(value)}
      formatY={(value) => money(value)}
      lines={[{ label: "Best objective", tone: "priced", values }]}
    />
  );
}
