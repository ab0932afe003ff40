import { capitalize } from "../shared/format";

/** A stretch of one road in one direction. `points` is x, y, x, y… in map units, with y pointing down. */
export interface Segment {
  road: string;
  /** A turning lane or other cell that belongs to no named road. */
  minor: boolean;
  region: string | null;
  /** Vehicles an hour. */
  capacity: number;
  points: number[];
  cells: string[];
}

export interface Place {
  name: string;
  label: string;
  x: number;
  y: number;
  origin: string | null;
  destination: string | null;
  /** Where the place meets the roads, as x, y, x, y… */
  access: number[];
}

export interface Bottleneck {
  id: string;
  cells: string[];
  capacity: number;
}

/** A closure, restriction or toll where a segment is entered. Those that follow each other are joined. */
export interface Change {
  segment: number;
  road: string;
  kind: "closure" | "restriction" | "toll";
  startSeconds: number;
  endSeconds: number;
  /** The range of the toll, or of the vehicles an hour that may enter. */
  least: number;
  most: number;
}

/** Written by `MapData.Network` in src/Dta/Reports. */
export interface Network {
  width: number;
  height: number;
  /** True where positions were computed because the scenario has none. */
  schematic: boolean;
  /** Whose data the roads are, where their licence wants that on every map. */
  credit?: string | null;
  stepSeconds: number;
  steps: number;
  segments: Segment[];
  /** Absent from maps that an earlier version stored. */
  changes?: Change[];
  places: Place[];
  trips: number;
  /** How many of the trips have a reason to bid; 0 in a report, or without a market. */
  likelyBidders: number;
  bottlenecks: Bottleneck[];
}

interface Lookup {
  segments: Map<string, number>;
  places: Map<string, Place>;
}

const lookups = new WeakMap<Network, Lookup>();

function lookup(network: Network): Lookup {
  let result = lookups.get(network);
  if (!result) {
    result = { segments: new Map(), places: new Map() };
    for (const [index, segment] of network.segments.entries()) {
      for (const cell of segment.cells) result.segments.set(cell, index);
    }
    for (const place of network.places) {
      for (const cell of [place.origin, place.destination]) if (cell !== null) result.places.set(cell, place);
    }
    lookups.set(network, result);
  }
  return result;
}

/** The segments that the cells lie on, in the cells' order and each once. */
export function segmentsOf(network: Network, cells: readonly string[]): number[] {
  const { segments } = lookup(network);
  return [...new Set(cells.flatMap((cell) => segments.get(cell) ?? []))];
}

export function segmentsOfRoad(network: Network, road: string): number[] {
  return network.segments.flatMap((segment, index) => (segment.road === road ? [index] : []));
}

export function placeOf(network: Network, cell: string | undefined): Place | undefined {
  return cell === undefined ? undefined : lookup(network).places.get(cell);
}

export function placeName(network: Network, cell: string): string {
  return placeOf(network, cell)?.name ?? "Unknown place";
}

/** "harbour_bridge", "I-29" and "国道1号" are names. "117", "c2r1-c2r2" and the turn "B-c2r1>c2r2" are codes. */
export function readsAsName(id: string): boolean {
  const hasWord = /(^|[\s_-])\p{L}{3,}($|[\s_-])/u.test(id);
  return hasWord || (/[^a-z\d_.:-]/u.test(id) && !/[a-z]\d|>/.test(id));
}

export function roadName(id: string): string {
  return capitalize(id.replaceAll("_", " "));
}

/** Names the bottlenecks of a via ("a+b") by their words, or else by the numbers that mark them on the map. */
export function viaName(bottlenecks: readonly { id: string }[], via: string): string {
  const parts = via
    .split("+")
    .map((id) => ({ id, number: bottlenecks.findIndex((bottleneck) => bottleneck.id === id) + 1 }))
    .sort((a, b) => a.number - b.number);
  if (!parts.some((part) => readsAsName(part.id))) {
    return `Priced road${parts.length > 1 ? "s" : ""} ${parts.map((part) => part.number).join(" + ")}`;
  }
  return parts.map(({ id, number }) => (readsAsName(id) ? roadName(id) : `Priced road ${number}`)).join(" + ");
}

/** Which part of the map a place lies in, to tell places apart in a list. */
export function compass(network: Network, place: Place): string {
  if (network.schematic) return "";
  const third = (at: number, size: number, low: string, high: string): string =>
    size > 0 && at < size / 3 ? low : size > 0 && at > (2 * size) / 3 ? high : "";
  const parts = [third(place.y, network.height, "north", "south"), third(place.x, network.width, "west", "east")];
  return parts.filter(Boolean).join("-") || "centre";
}
