import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "../../shared/Icon";
import { ApiError, get } from "../api/http";
import type { PermitCheck } from "../api/types";
import { useLoad } from "../api/useResource";
import { Fact } from "../app/controls";
import { Field, Form, Submit, type Values } from "../app/forms";
import { navigate } from "../app/router";
import { Page, Pending } from "../app/states";
import { clockOf } from "../app/time";
import { codeIn, inGroups, roadsOf, validity } from "./words";

export function InspectPage({ code }: { code?: string }): VNode {
  // Each check is a resource of its own, so that an earlier "Valid" is never on show while the next is awaited.
  const [attempt, setAttempt] = useState(0);
  const check = useLoad(code ? `${code} ${attempt}` : null, () => get<PermitCheck>(`/permits/${code}`));
  const submit = async (values: Values): Promise<void> => {
    const typed = codeIn(values.text("code"));
    if (!/^[A-Z\d]+$/.test(typed)) throw ApiError.atField("code", "Enter the letters and digits under the QR code.");
    if (typed === code) setAttempt(attempt + 1);
    else navigate(`/inspect/${typed}`);
  };
  return (
    <Page
      narrow
      title="Check a permit"
      subtitle={!code && "Point your phone's camera at its QR code, or type the code."}
    >
      {code && (check.data ? <Verdict check={check.data} /> : <Pending resources={[check]} />)}
      <Form key={attempt} class="card stack" onSubmit={submit}>
        <Field name="code" label="Permit code" placeholder="20 letters and digits" autoComplete="off" />
        <Submit label="Check" />
      </Form>
    </Page>
  );
}

const verdicts: Record<PermitCheck["status"], string> = {
  valid: "Valid",
  early: "Not valid yet",
  expired: "Expired",
  handedBack: "Handed back",
  voided: "Void",
  unknown: "No such permit",
};

function Verdict({ check }: { check: PermitCheck }): VNode {
  const { valid, status, reason, validFrom, validTo, timeZone } = check;
  return (
    <section class="card stack">
      <div class="verdict" role="status" data-tone={valid ? "good" : status === "early" ? "warn" : "bad"}>
        <Icon name={valid ? "check" : status === "early" ? "clock" : "alert"} size={44} />
        <h2>{verdicts[status]}</h2>
        <p>{reason}</p>
      </div>
      <dl class="facts">
        {check.roads && <Fact label="Road">{roadsOf(check)}</Fact>}
        {validFrom && validTo && <Fact label="Times">{validity({ validFrom, validTo, timeZone })}</Fact>}
        <Fact label="Code">{inGroups(check.code)}</Fact>
        <Fact label="Checked">{clockOf(check).dayAndTime(check.at)}</Fact>
      </dl>
    </section>
  );
}
