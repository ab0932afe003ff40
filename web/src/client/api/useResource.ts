import { useEffect, useRef, useState } from "preact/hooks";
import { ApiError, get } from "./http";
import { live } from "./hub";
import { useStore } from "./store";

export interface Resource<T> {
  data?: T;
  error?: ApiError;
  reload: () => void;
  /** Takes a value that came with the reply to a change, in place of any that is still on its way. */
  set(data: T): void;
}

/**
 * Loads a value whenever `key` changes; a null key loads nothing. After a reconnection it loads again if it had
 * failed, or if the value `changes` on the service. The old value stays meanwhile.
 */
export function useLoad<T>(key: string | null, load: () => Promise<T>, changes = false): Resource<T> {
  const [state, setState] = useState<{ key: string | null; data?: T; error?: ApiError }>({ key });
  const [attempt, setAttempt] = useState(0);
  const { epoch } = useStore(live);
  const reload = (): void => setAttempt((old) => old + 1);

  const replaced = useRef(0);
  const set = (data: T): void => {
    replaced.current++;
    setState({ key, data });
  };

  // `key` stands for `load`, and the rest ask for a repeat.
  useEffect(() => {
    if (key === null) return;
    let wanted = true;
    const before = replaced.current;
    load().then(
      (data) => wanted && before === replaced.current && setState({ key, data }),
      (error) => wanted && setState((old) => ({ ...(old.key === key && old), key, error: ApiError.from(error) })),
    );
    return () => {
      wanted = false;
    };
  }, [key, attempt, changes && epoch]);
  // Only a reconnection retries, not the failure itself.
  useEffect(() => void (state.error && !changes && reload()), [epoch]);

  return state.key === key ? { data: state.data, error: state.error, reload, set } : { reload, set };
}

export function useResource<T>(path: string | null, changes = false): Resource<T> {
  return useLoad(path, () => get<T>(path ?? ""), changes);
}
