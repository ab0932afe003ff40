import type { VNode } from "preact";
import { useMoney } from "../../shared/currency";
import type { Outlook } from "../api/types";
import { Field } from "../app/forms";
import { clockAtStep, type Period } from "../rounds/period";
import { type Flexibility, stepRange } from "./flexibility";

const usualMinutes = [0, 2, 5, 10, 15, 20, 30, 45, 60];

interface FlexibilityFieldsProps {
  period: Period;
  step: number;
  outlook: Outlook;
  value: Flexibility;
  onChange: (value: Flexibility) => void;
}

export function FlexibilityFields({ period, step, outlook, value, onChange }: FlexibilityFieldsProps): VNode {
  const money = useMoney();
  const [earliest, latest] = stepRange(value, step, period);
  const earlyCost = value.earlyCost ?? outlook.earlyCostPerMinute.toFixed(2);
  const lateCost = value.lateCost ?? outlook.lateCostPerMinute.toFixed(2);
  const shown = (text: string): string => money(Number(text.replace(",", ".")) || 0);
  const minutesField = (side: "earlier" | "later", name: string): VNode => (
    <Field
      name={name}
      label={`Minutes that I could leave ${side}`}
      hideLabel
      value={`${value[side]}`}
      options={[...new Set([...usualMinutes, value[side]])]
        .sort((a, b) => a - b)
        .map((minutes) => [`${minutes}`, `${minutes} min ${side}`])}
      onChange={(text) => onChange({ ...value, [side]: Number(text) })}
    />
  );
  return (
    <div class="stack tight">
      <p class="label">I could leave up to</p>
      <div class="either">
        {minutesField("earlier", "earliestStep")} or {minutesField("later", "latestStep")}
      </div>
      {earliest === latest ? (
        <p class="hint">With room to move, you are likelier to win, and often pay less.</p>
      ) : (
        <>
          <p class="hint">
            Any time from {clockAtStep(period, earliest)} to {clockAtStep(period, latest)}. You are moved only if that
            is the better deal for you, counting {shown(earlyCost)} for each minute early and {shown(lateCost)} for each
            minute late.
          </p>
          <details>
            <summary>Change what a minute costs me</summary>
            <div class="fields">
              <Field
                name="earlyCostPerMinute"
                label="A minute early"
                money
                value={earlyCost}
                onChange={(text) => onChange({ ...value, earlyCost: text })}
              />
              <Field
                name="lateCostPerMinute"
                label="A minute late"
                money
                value={lateCost}
                onChange={(text) => onChange({ ...value, lateCost: text })}
              />
            </div>
          </details>
        </>
      )}
    </div>
  );
}
