import type { VNode } from "preact";
import { type Network, placeOf } from "../map/network";

export interface RoadChoice {
  selected?: string;
  onSelect: (road: string) => void;
}

/** A road in a table, as a button that shows it on the map. A source stands for those who wait to enter there. */
export function RoadName({
  network,
  road,
  selected,
  onSelect,
}: RoadChoice & { network: Network; road: string }): VNode {
  const place = placeOf(network, road);
  if (place) return <span>Entry at {place.name}</span>;
  return (
    <button type="button" class="link" aria-pressed={road === selected} onClick={() => onSelect(road)}>
      {road}
    </button>
  );
}
