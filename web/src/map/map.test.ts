import { expect, test } from "vitest";
import { keepRight, midpoint, moved, nearest, overview, pairs, projection, spaced, toScreen } from "./geometry";
import { viaName } from "./network";
import { turnCurve } from "./shapes";
import { activeFrames, busiestFrame, framesOf, levelOf, levels, type Traffic } from "./traffic";

const map = { width: 2000, height: 1000 };
const screen = { width: 452, height: 452 };

test("the overview fits the map inside the margin and centres it", () => {
  const view = projection(map, screen, overview(map));
  expect(toScreen(view, { x: 0, y: 0 })).toEqual({ x: 26, y: 126 });
  expect(toScreen(view, { x: 2000, y: 1000 })).toEqual({ x: 426, y: 326 });
});

test("a map of one point or one line has a finite scale", () => {
  for (const flat of [
    { width: 0, height: 0 },
    { width: 2000, height: 0 },
  ]) {
    expect(projection(flat, screen, overview(flat)).scale).toBeLessThan(Number.POSITIVE_INFINITY);
  }
});

test("zooming keeps what is under the pointer there, and zooming out ends at the overview", () => {
  const pointer = { x: 126, y: 176 };
  const closer = moved(map, screen, overview(map), 4, pointer, pointer);
  expect(toScreen(projection(map, screen, closer), { x: 500, y: 250 })).toEqual(pointer);
  expect(moved(map, screen, closer, 0.01, pointer, pointer)).toEqual(overview(map));
});

test("eastbound traffic is drawn south of the centre line, and westbound north", () => {
  expect(keepRight(pairs([0, 0, 10, 0]), 2)).toEqual(pairs([0, 2, 10, 2]));
  expect(keepRight(pairs([10, 0, 0, 0]), 2)).toEqual(pairs([10, -2, 0, -2]));
});

test("the midpoint is halfway along the line, not between its ends", () => {
  expect(midpoint(pairs([0, 0, 2, 0, 2, 6]))).toEqual({ x: 2, y: 2, angle: Math.PI / 2 });
});

test("a click finds the nearest road within reach", () => {
  const lines = [pairs([0, 0, 100, 0]), pairs([0, 10, 100, 10])];
  expect(
    [
      { x: 50, y: 4 },
      { x: 50, y: 6 },
      { x: 120, y: 0 },
    ].map((at) => nearest(lines, at, 12)),
  ).toEqual([0, 1, undefined]);
});

test("crowded markers give way to earlier ones", () => {
  expect(spaced(pairs([0, 0, 5, 0, 12, 0]), 10)).toEqual(pairs([0, 0, 12, 0]));
});

test("a turn bends towards its corner, and a straight lane is left alone", () => {
  const [before, start] = [
    { x: -5, y: 0 },
    { x: 0, y: 0 },
  ];
  expect(turnCurve(before, start, { x: 8, y: 8 }, { x: 8, y: 20 })?.[3]).toEqual({ x: 6, y: 2 });
  expect(turnCurve(before, start, { x: 8, y: 0 }, { x: 20, y: 0 })).toBeUndefined();
});

test("travelers see names and numbers, never codes", () => {
  const bottlenecks = [{ id: "c2r1-c2r2" }, { id: "harbour_bridge" }, { id: "117-118" }];
  expect(viaName(bottlenecks, "c2r1-c2r2")).toBe("Priced road 1");
  expect(viaName(bottlenecks, "117-118+c2r1-c2r2")).toBe("Priced roads 1 + 3");
  expect(viaName(bottlenecks, "117-118+harbour_bridge")).toBe("Harbour bridge + Priced road 3");
});

test.each(["I-29", "A1", "US 75", "M6 J4", "国道1号"])("a road named %s keeps its name", (id) =>
  expect(viaName([{ id: "7" }, { id }], id)).toBe(id),
);

test("a level tells a queue from a full road that flows and from one car at a red light", () => {
  const label = (speed: number | undefined, fill: number) => levels[levelOf(speed, fill) ?? -1]?.label;
  expect([label(100, 50), label(0, 3), label(20, 63), label(0, 100), label(undefined, 0)]).toEqual([
    "Free flow",
    "Free flow",
    "Queue",
    "Jam",
    undefined,
  ]);
});

test("frames are read by frame, then segment", () => {
  const bytes = (...values: number[]) => btoa(String.fromCharCode(...values));
  const traffic: Traffic = {
    frameSeconds: 60,
    frames: 4,
    speed: bytes(100, 255, 40, 10, 90, 100, 255, 255),
    fill: bytes(5, 0, 60, 90, 20, 5, 0, 0),
    waiting: {},
    departed: [0, 10, 20, 20, 20],
    arrived: [0, 2, 8, 20, 20],
  };
  const frames = framesOf(traffic);
  expect([frames.speed(0, 1), frames.speed(1, 0), frames.fill(1, 1)]).toEqual([undefined, 40, 90]);
  expect([busiestFrame(traffic), activeFrames(traffic)]).toEqual([1, 3]);
});
