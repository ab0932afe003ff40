import { useState } from "preact/hooks";
import { session } from "../api/http";

// A draft belongs to one tab and one account, so a shared computer shows nobody else's.
const prefixOf = (key: string): string => `draft ${session.value?.account?.id} ${key}`;

/** Storage can be forbidden or full; a draft then lasts for this page only. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function readDraft<T>(key: string): T | undefined {
  return attempt(() => JSON.parse(sessionStorage.getItem(prefixOf(key)) ?? "") as T);
}

export function writeDraft(key: string, value: unknown): void {
  attempt(() => sessionStorage.setItem(prefixOf(key), JSON.stringify(value)));
}

/** Forgets a draft, and those whose keys go on from its key. */
export function forgetDrafts(key: string): void {
  attempt(() => {
    for (const name of Object.keys(sessionStorage)) if (name.startsWith(prefixOf(key))) sessionStorage.removeItem(name);
  });
}

/** State that outlives a reload. It must be plain JSON, and `key` must not change. */
export function useDraft<T>(key: string, initial: () => T): [T, (value: T) => void] {
  const [value, setValue] = useState(() => readDraft<T>(key) ?? initial());
  const keep = (next: T): void => {
    writeDraft(key, next);
    setValue(next);
  };
  return [value, keep];
}
