import type { VNode } from "preact";
import { Strokes } from "../../map/layers";
import { MapView } from "../../map/MapView";
import { Places } from "../../map/markers";
import type { Network } from "../../map/network";
import type { Scene } from "../../map/scene";
import { figure } from "../../shared/format";
import type { SolveProgress } from "../api/types";

const levels = [
  { least: 0, label: "Under 0.5" },
  { least: 0.5, label: "0.5 to 2" },
  { least: 2, label: "2 to 8" },
  { least: 8, label: "8 to 30" },
  { least: 30, label: "Over 30" },
];
const classes = levels.map((_, index) => `level-${index}`);

/** Colours each region by how far its plan for the traffic across its borders is from its neighbours'. */
export function DisagreementMap({ network, regions }: { network: Network; regions: SolveProgress["regions"] }): VNode {
  const byName = new Map(regions.map(({ name, disagreement }) => [name, disagreement]));
  const regionOf = (segment: number): string => network.segments[segment]?.region ?? "";
  const classOf = (segment: number): number =>
    levels.findLastIndex(({ least }) => (byName.get(regionOf(segment)) ?? -1) >= least);
  const describe = (segment: number): VNode => (
    <>
      <strong>Region {regionOf(segment)}</strong>
      {figure(byName.get(regionOf(segment)) ?? 0)} vehicles
    </>
  );
  return (
    <div class="stack tight">
      <MapView
        network={network}
        label="Map of the regions' disagreement"
        draw={(scene: Scene) => <Strokes {...{ scene, classes, classOf }} />}
        mark={(scene: Scene) => <Places scene={scene} />}
        describe={describe}
      />
      <ul class="legend">
        {levels.map(({ label }, index) => (
          <li key={label} class={classes[index]}>
            {label}
          </li>
        ))}
      </ul>
    </div>
  );
}
