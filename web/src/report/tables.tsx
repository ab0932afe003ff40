import type { VNode } from "preact";
import { duration, fixed, hours, money } from "../shared/format";
import { Card, Table } from "../shared/ui";
import type { ReportData, RoadTotal, SlowTrip } from "./data";
import { type RoadChoice, RoadName } from "./RoadName";

interface WorstRoadsProps extends RoadChoice {
  data: ReportData;
  short: boolean;
}

export function WorstRoads({ data, short, selected, onSelect }: WorstRoadsProps): VNode {
  const { worstRoads, valueOfTimePerHour: value, network } = data;
  const priced = worstRoads.some((road) => road.tollMinutes !== null);
  const toll = (minutes: number | null): string =>
    minutes === null ? "–" : value === null ? duration(60 * minutes) : money((minutes * value) / 60);
  const name = ({ road }: RoadTotal): VNode => <RoadName {...{ network, road, selected, onSelect }} />;
  const perVehicle = (road: RoadTotal): string =>
    road.vehicles < 0.5 ? "–" : duration((3600 * road.delayHours) / road.vehicles);
  const ranking = priced
    ? `A toll is the delay that one more vehicle causes all others${value === null ? "" : `, at ${money(value)} an hour`}.`
    : "By time spent standing still. Tolls come with a system optimum.";
  return (
    <Card title="Worst bottlenecks" hint={`${ranking} Choose a road to see it on the map.`}>
      <Table
        label="Roads by congestion"
        rows={worstRoads.slice(0, short ? 6 : undefined)}
        columns={[
          { title: "Road", cell: name },
          { title: "Vehicles", number: true, wide: priced, cell: (road) => fixed(road.vehicles) },
          {
            title: "Total delay",
            number: true,
            cell: ({ delayHours }) => (delayHours < 1 ? duration(3600 * delayHours) : hours(delayHours)),
          },
          !priced && { title: "Per vehicle", number: true, wide: true, cell: perVehicle },
          priced && { title: "Mean toll", number: true, cell: (road) => toll(road.tollMinutes) },
          priced && { title: "Peak toll", number: true, cell: (road) => toll(road.peakTollMinutes) },
        ]}
      />
    </Card>
  );
}

export function SlowestTrips({ trips }: { trips: readonly SlowTrip[] }): VNode | null {
  if (trips.length === 0) return null;
  return (
    <Card title="Trips that lose most time" hint="By the delay of all their vehicles together.">
      <Table
        label="Trips by delay"
        rows={trips}
        columns={[
          { title: "Trip", cell: (trip) => <span class="breakable">{`${trip.origin} to ${trip.destination}`}</span> },
          { title: "Vehicles", number: true, wide: true, cell: (trip) => fixed(trip.trips) },
          { title: "Free flow", number: true, cell: (trip) => duration(60 * trip.freeFlowMinutes) },
          { title: "Mean time", number: true, cell: (trip) => duration(60 * trip.minutes) },
        ]}
      />
    </Card>
  );
}
