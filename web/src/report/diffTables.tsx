import type { VNode } from "preact";
import { describeChange } from "../map/changes";
import { count, duration, elapsed, fixed, hours, largest } from "../shared/format";
import { Card, Table } from "../shared/ui";
import { comparedChanges, type DiffData, type RoadChange, type TripGroup } from "./diffData";
import { type RoadChoice, RoadName } from "./RoadName";

const mostRows = 8;

/** A change with its sign, unless it shows as zero. */
export function signed(value: number, show: (size: number) => string): string {
  const size = show(Math.abs(value));
  return /[1-9]/.test(size) ? `${value < 0 ? "−" : "+"}${size}` : show(0);
}

export function ChangedTrips({ title, group }: { title: string; group: TripGroup }): VNode | null {
  const { pairs, pairCount } = group;
  if (pairs.length === 0) return null;
  const rest = pairCount > pairs.length ? ` All ${fixed(pairCount)} pairs are in od_changes.csv.` : "";
  return (
    <Card title={title} hint={`By the time of all their vehicles together.${rest}`}>
      <Table
        label={title}
        rows={pairs}
        columns={[
          { title: "Trip", cell: (pair) => <span class="breakable">{`${pair.origin} to ${pair.destination}`}</span> },
          { title: "Vehicles", number: true, wide: true, cell: (pair) => fixed(pair.tripsAfter) },
          { title: "Before", number: true, wide: true, cell: (pair) => duration(60 * pair.minutesBefore) },
          {
            title: "Each trip",
            number: true,
            cell: (pair) => signed(60 * (pair.minutesAfter - pair.minutesBefore), duration),
          },
          { title: "In all", number: true, cell: (pair) => signed(pair.changeHours, hours) },
        ]}
      />
    </Card>
  );
}

export function ChangedRoads({ data, ...choice }: RoadChoice & { data: DiffData }): VNode | null {
  const vehicles = (road: RoadChange): number => road.vehiclesAfter - road.vehiclesBefore;
  const delay = (road: RoadChange): number => road.delayHoursAfter - road.delayHoursBefore;
  const changed = data.roads.filter((road) => Math.abs(vehicles(road)) >= 0.5 || Math.abs(delay(road)) >= 0.01);
  if (changed.length === 0) return null;
  const [mostVehicles, mostDelay] = [vehicles, delay].map((of) => largest(changed.map(of).map(Math.abs)));
  const weight = (road: RoadChange): number =>
    Math.abs(vehicles(road)) / (mostVehicles || 1) + Math.abs(delay(road)) / (mostDelay || 1);
  return (
    <Card title="Roads that change most" hint="Choose a road to see it on the maps. All are in road_changes.csv.">
      <Table
        label="Roads by change"
        rows={changed.sort((a, b) => weight(b) - weight(a)).slice(0, mostRows)}
        columns={[
          { title: "Road", cell: ({ road }) => <RoadName network={data.network} road={road} {...choice} /> },
          { title: "Vehicles before", number: true, wide: true, cell: (road) => fixed(road.vehiclesBefore) },
          { title: "Volume", number: true, cell: (road) => signed(vehicles(road), fixed) },
          { title: "Delay", number: true, cell: (road) => signed(delay(road), hours) },
        ]}
      />
    </Card>
  );
}

export function ClosuresAndTolls({ data, ...choice }: RoadChoice & { data: DiffData }): VNode | null {
  const rows = comparedChanges(data.before.changes, data.after.changes);
  if (rows.length === 0) return null;
  const rest = rows.length > mostRows ? ` ${count(rows.length - mostRows, "other")} are not listed here.` : "";
  return (
    <Card title="Closures and tolls" hint={`The maps mark those of the run after.${rest}`}>
      <Table
        label="Closures and tolls"
        rows={rows.slice(0, mostRows)}
        columns={[
          { title: "Road", cell: ({ change }) => <RoadName network={data.network} road={change.road} {...choice} /> },
          { title: "What", cell: ({ change }) => describeChange(change) },
          { title: "Time", cell: ({ change }) => `${elapsed(change.startSeconds)} to ${elapsed(change.endSeconds)}` },
          { title: "Run", cell: ({ when }) => when },
        ]}
      />
    </Card>
  );
}
