import { largest } from "../shared/format";
import type { Size } from "../shared/useSize";
import { keepRight, lengthOf, type Point, type Projection, pairs, pathOf, toScreen } from "./geometry";
import type { Network } from "./network";

/** A network laid out on the screen. `lines`, `paths` and `widths` have an entry per segment. */
export interface Scene extends Size {
  network: Network;
  view: Projection;
  lines: Point[][];
  paths: string[];
  widths: number[];
  /** The width of the widest roads, in pixels. */
  roadWidth: number;
}

export function sceneOf(network: Network, screen: Size, view: Projection): Scene {
  const centres = network.segments.map((segment) => pairs(segment.points).map((point) => toScreen(view, point)));
  // Roads together cover about the same part of the map, however many there are.
  const total = centres.reduce((sum, line) => sum + lengthOf(line), 0);
  const area = (Math.max(network.width, network.height) * view.scale) ** 2;
  const roadWidth = Math.min(7, Math.max(1.4, (0.2 * area) / (total || 1)));
  // Zone connectors are often given a huge capacity, so the scale is set by a high quantile, not the largest.
  const capacities = network.segments.map((segment) => segment.capacity).sort((a, b) => a - b);
  const wide = largest([capacities[Math.floor(capacities.length * 0.75)] ?? 1], 1);
  const widths = network.segments.map(({ capacity, minor }) => {
    const share = minor ? 0.4 : capacity >= 0.8 * wide ? 1 : capacity >= 0.4 * wide ? 0.8 : 0.62;
    return Math.max(1, roadWidth * share);
  });
  const lines = centres.map((line) => keepRight(line, roadWidth * 0.56));
  return { ...screen, network, view, lines, paths: lines.map(pathOf), widths, roadWidth };
}

export function isVisible(scene: Scene, { x, y }: Point): boolean {
  return x >= 0 && y >= 0 && x <= scene.width && y <= scene.height;
}
