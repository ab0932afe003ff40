import { useEffect, useRef, useState } from "preact/hooks";
import { ApiError, send } from "../api/http";
import type { Proposal, ScenarioEntry } from "../api/types";
import { draftOf, type MarketDraft } from "./marketDraft";
import { scenarioPath } from "./uploads";

/** Has the service propose a market while `wanted`. Leaving ends the request, and with it the service's search. */
export function useProposal(scenario: ScenarioEntry, wanted: boolean, onDone: (draft: MarketDraft) => void) {
  const [error, setError] = useState<ApiError>();
  const pending = useRef<Promise<MarketDraft>>(undefined);
  const latest = useRef(onDone);
  latest.current = onDone;
  useEffect(() => {
    setError(undefined);
    if (!wanted) return;
    const request = new AbortController();
    const path = `${scenarioPath(scenario.name)}/window-proposal`;
    pending.current = send<Proposal>("POST", path, undefined, { signal: request.signal }).then(
      ({ market, forecast }) => ({ ...draftOf(market, scenario.stepSeconds), forecast }),
    );
    pending.current.then(
      (draft) => request.signal.aborted || latest.current(draft),
      (fault) => request.signal.aborted || setError(ApiError.from(fault)),
    );
    return () => request.abort();
  }, [scenario.name, wanted]);
  return { error, pending };
}
