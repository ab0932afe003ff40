import { lengthOf, midpoint, type Point, pairs } from "./geometry";
import type { Network } from "./network";

/** What drawing needs to know of a network at every zoom. The arrays have an entry per segment. */
export interface Shapes {
  lines: Point[][];
  /** Widths as shares of the widest road's. */
  weights: number[];
  /** Whether the two ways of a street lie on one line, and must be drawn apart. */
  overlapping: boolean;
  totalLength: number;
}

const cache = new WeakMap<Network, Shapes>();
const keyOf = ({ x, y }: Point): string => `${x},${y}`;
const minus = (a: Point, b: Point): Point => ({ x: a.x - b.x, y: a.y - b.y });
const cross = (a: Point, b: Point): number => a.x * b.y - a.y * b.x;

/** The curve that leaves `start` heading on from `before` and reaches `end` heading for `after`, if they turn. */
export function turnCurve(before: Point, start: Point, end: Point, after: Point): Point[] | undefined {
  const [entry, exit, chord] = [minus(start, before), minus(after, end), minus(end, start)];
  const turn = cross(entry, exit);
  if (Math.abs(turn) <= 0.5 * Math.hypot(entry.x, entry.y) * Math.hypot(exit.x, exit.y)) return undefined;
  const [ahead, behind] = [cross(chord, exit) / turn, cross(entry, chord) / turn];
  if (ahead <= 0 || behind <= 0) return undefined;
  const corner = { x: start.x + ahead * entry.x, y: start.y + ahead * entry.y };
  return Array.from({ length: 7 }, (_, index) => {
    const t = index / 6;
    const mix = (axis: "x" | "y"): number =>
      (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * corner[axis] + t * t * end[axis];
    return { x: mix("x"), y: mix("y") };
  });
}

function build({ segments }: Network): Shapes {
  const lines = segments.map((segment) => pairs(segment.points));
  const roads = lines.filter((_, index) => !segments[index]?.minor);
  const [before, after] = [new Map<string, Point>(), new Map<string, Point>()];
  for (const line of roads) {
    const [first, second, last, lastButOne] = [line[0], line[1], line.at(-1), line.at(-2)];
    if (first && second) after.set(keyOf(first), second);
    if (last && lastButOne) before.set(keyOf(last), lastButOne);
  }
  const curves = lines.map((line, index) => {
    const [start, end] = [line[0], line.at(-1)];
    if (!segments[index]?.minor || !start || !end) return undefined;
    const [from, to] = [before.get(keyOf(start)), after.get(keyOf(end))];
    return from && to && turnCurve(from, start, end, to);
  });

  // Zone connectors are often given a huge capacity, so the scale is set by a high quantile, not the largest.
  const wide =
    segments.map((segment) => segment.capacity).sort((a, b) => a - b)[Math.floor(segments.length * 0.75)] ?? 0;
  const weightOf = (capacity: number): number => (capacity >= 0.8 * wide ? 1 : capacity >= 0.4 * wide ? 0.8 : 0.62);
  const middles = roads.map(midpoint).map(({ x, y }) => keyOf({ x: Math.round(x / 60), y: Math.round(y / 60) }));
  return {
    lines: lines.map((line, index) => curves[index] ?? line),
    weights: segments.map(({ capacity }, index) => (curves[index] ? 0.28 : weightOf(capacity))),
    overlapping: new Set(middles).size < 0.98 * middles.length,
    totalLength: lines.reduce((sum, line, index) => sum + (curves[index] ? 0 : lengthOf(line)), 0),
  };
}

export function shapesOf(network: Network): Shapes {
  const shapes = cache.get(network) ?? build(network);
  cache.set(network, shapes);
  return shapes;
}
