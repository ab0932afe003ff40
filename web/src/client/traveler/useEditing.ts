import { useState } from "preact/hooks";
import { forgetDrafts, readDraft } from "../app/drafts";
import { draftKey } from "./draft";

/** Whether a bid that is already placed is being changed. A draft from before a reload means that it is. */
export function useEditing(path: string): { editing: boolean; start: () => void; stop: () => void } {
  const [editing, setEditing] = useState(() => readDraft(draftKey({ path })) !== undefined);
  const turn = (on: boolean) => (): void => {
    forgetDrafts(draftKey({ path }));
    setEditing(on);
    scrollTo(0, 0);
  };
  return { editing, start: turn(true), stop: turn(false) };
}
