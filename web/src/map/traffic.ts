/** Written by `MapData.Traffic` in src/Dta/Reports. */
export interface Traffic {
  frameSeconds: number;
  frames: number;
  /** Base64 of a byte per frame and segment: percent of free-flow speed, or 255 for an empty road. */
  speed: string;
  /** Likewise: percent of the room for vehicles that is taken. */
  fill: string;
  /** Vehicles held at a place, by its index, for each frame. */
  waiting: Record<string, number[]>;
  /** Totals at the start of each frame, and at the end of the last. */
  departed: number[];
  arrived: number[];
}

export interface Frames {
  /** Percent of free-flow speed, or undefined on an empty road. */
  speed: (frame: number, segment: number) => number | undefined;
  fill: (frame: number, segment: number) => number;
}

const empty = 255;

/** By the percentage of a road's room that standing vehicles take. */
export const levels = [
  { least: 0, label: "Free flow" },
  { least: 8, label: "Busy" },
  { least: 22, label: "Slow" },
  { least: 42, label: "Queue" },
  { least: 65, label: "Jam" },
] as const;

/** Speed alone would paint one car at a red light as a jam, and fullness alone a busy road that flows freely. */
export function levelOf(speed: number | undefined, fill: number): number | undefined {
  return speed === undefined ? undefined : levels.findLastIndex((level) => fill * (1 - speed / 100) >= level.least);
}

export function framesOf(traffic: Traffic): Frames {
  const [speed, fill] = [atob(traffic.speed), atob(traffic.fill)];
  const segments = speed.length / traffic.frames;
  return {
    speed: (frame, segment) => {
      const value = speed.charCodeAt(frame * segments + segment);
      return value < empty ? value : undefined;
    },
    fill: (frame, segment) => fill.charCodeAt(frame * segments + segment) || 0,
  };
}

/** Vehicles on their way, as the mean of a frame's start and end. */
export function underWay(traffic: Traffic, frame: number): number {
  const at = (index: number): number => (traffic.departed[index] ?? 0) - (traffic.arrived[index] ?? 0);
  return Math.max(0, (at(frame) + at(frame + 1)) / 2);
}

/** The number of frames up to and including the last with traffic. */
export function activeFrames(traffic: Traffic): number {
  let frames = traffic.frames;
  while (frames > 1 && underWay(traffic, frames - 1) < 0.005) frames--;
  return frames;
}

export function busiestFrame(traffic: Traffic): number {
  let busiest = 0;
  for (let frame = 1; frame < traffic.frames; frame++) {
    if (underWay(traffic, frame) > underWay(traffic, busiest)) busiest = frame;
  }
  return busiest;
}
