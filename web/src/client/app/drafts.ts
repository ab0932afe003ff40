import { useState } from "preact/hooks";
import { session } from "../api/http";
import { tryStorage } from "./storage";

// A draft belongs to one tab and one account, so a shared computer shows nobody else's.
const prefixOf = (key: string): string => `draft ${session.value?.account?.id} ${key}`;

export function readDraft<T>(key: string): T | undefined {
  return tryStorage(() => JSON.parse(sessionStorage.getItem(prefixOf(key)) ?? "") as T);
}

/** Forgets a draft, and those whose keys go on from its key. */
export function forgetDrafts(key: string): void {
  tryStorage(() => {
    for (const name of Object.keys(sessionStorage)) if (name.startsWith(prefixOf(key))) sessionStorage.removeItem(name);
  });
}

/** State that outlives a reload, if it has a key. It must be plain JSON, and the key must not change. */
export function useDraft<T>(key: string | undefined, initial: () => T): [T, (next: T | ((old: T) => T)) => void] {
  const [value, setValue] = useState(() => (key ? readDraft<T>(key) : undefined) ?? initial());
  const keep = (next: T | ((old: T) => T)): void =>
    setValue((old) => {
      const result = next instanceof Function ? next(old) : next;
      if (key) tryStorage(() => sessionStorage.setItem(prefixOf(key), JSON.stringify(result)));
      return result;
    });
  return [value, keep];
}
