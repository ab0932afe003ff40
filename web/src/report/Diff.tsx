import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { runName } from "../charts/RunFigures";
import { change } from "../charts/TravelTimes";
import { overview } from "../map/geometry";
import { segmentsOfRoad } from "../map/network";
import { count, fixed, hours, money } from "../shared/format";
import { Card, Notice, Stat } from "../shared/ui";
import { ChangeMap, type Measure } from "./ChangeMap";
import type { DiffData, Side, TripGroup } from "./diffData";
import { ChangedRoads, ChangedTrips, ClosuresAndTolls, signed } from "./diffTables";
import { Masthead } from "./Masthead";
import "./diff.css";

const volume: Measure = {
  name: "Volume",
  unit: "Change in vehicles over the whole run",
  before: (road) => road.vehiclesBefore,
  after: (road) => road.vehiclesAfter,
  show: (vehicles) => count(vehicles, "vehicle"),
  least: 0.5,
};

const delay: Measure = {
  name: "Delay",
  unit: "Change in hours spent standing still",
  before: (road) => road.delayHoursBefore,
  after: (road) => road.delayHoursAfter,
  show: hours,
  least: 0.01,
};

export function Diff({ data }: { data: DiffData }): VNode {
  const { before, after, network } = data;
  const [road, setRoad] = useState<string>();
  const highlight = road === undefined ? [] : segmentsOfRoad(network, road);
  const select = (name: string): void => setRoad(name === road ? undefined : name);
  const names = new Set([before.summary.scenario, after.summary.scenario]);
  const side = ({ label, summary }: Side): string => `${label} (${runName(summary.method).replace(/,.*/, "")})`;

  return (
    <main class="page stack">
      <Masthead title={`What changed: ${[...names].join(" to ")}`}>
        From {side(before)} to {side(after)}
      </Masthead>
      {data.cautions.map((caution) => (
        <Notice key={caution} tone="warn">
          {caution}
        </Notice>
      ))}
      <Figures data={data} />
      <Card title="Change by road" hint="Red is more and blue is less. Grey roads change too little to show.">
        <Maps data={data} highlight={highlight} />
      </Card>
      <div class="columns">
        <ChangedTrips title="Who loses" group={data.losers} />
        <ChangedTrips title="Who gains" group={data.winners} />
        <ChangedRoads data={data} selected={road} onSelect={select} />
        <ClosuresAndTolls data={data} selected={road} onSelect={select} />
      </div>
    </main>
  );
}

function Maps({ data, highlight }: { data: DiffData; highlight: readonly number[] }): VNode {
  const shared = useState(() => overview(data.network));
  return (
    <div class="columns">
      <ChangeMap {...{ data, highlight, shared }} measure={volume} />
      <ChangeMap {...{ data, highlight, shared }} measure={delay} entries />
    </div>
  );
}

function Figures({ data }: { data: DiffData }): VNode {
  const [before, after] = [data.before.summary, data.after.summary];
  const [earlier, later] = [before.totalTravelTimeHours, after.totalTravelTimeHours];
  const group = (label: string, { trips, hours: total }: TripGroup): VNode => (
    <Stat label={label} value={fixed(trips)} note={trips > 0 && `${hours(total)} in all`} />
  );
  return (
    <dl class="stats">
      <Stat
        label="Total travel time"
        value={signed(later - earlier, hours)}
        note={`${hours(earlier)} to ${hours(later)}${earlier > 0 ? `, ${change(later / earlier - 1)}` : ""}`}
      />
      <Stat
        label="Time in queues"
        value={signed(after.queueHours - before.queueHours, hours)}
        note={`${hours(before.queueHours)} to ${hours(after.queueHours)}`}
      />
      {group("Trips that lose time", data.losers)}
      {group("Trips that gain time", data.winners)}
      {Boolean(before.tollRevenue || after.tollRevenue) && (
        <Stat
          label="Tolls paid"
          value={money(after.tollRevenue ?? 0)}
          note={`${money(before.tollRevenue ?? 0)} before`}
        />
      )}
    </dl>
  );
}
