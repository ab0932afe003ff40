import { HttpTransportType, type HubConnection, HubConnectionBuilder, LogLevel } from "@microsoft/signalr";
import { useEffect, useRef } from "preact/hooks";
import { refreshSession } from "./http";
import { Store } from "./store";
import type { Bid, Progress, Round, Solve, SolveProgress } from "./types";

interface Events {
  Round: Round;
  Progress: Progress;
  Outcome: Bid;
  Solve: Solve;
  SolveProgress: SolveProgress;
}

export interface Live {
  state: "connecting" | "online" | "offline";
  /** Rises whenever the service is reached anew. Events are not replayed, so pages then load again. */
  epoch: number;
  connection?: HubConnection;
}

export const live = new Store<Live>({ state: "connecting", epoch: 0 });

const eventNames: readonly (keyof Events)[] = ["Round", "Progress", "Outcome", "Solve", "SolveProgress"];
const events = new EventTarget();

/** Plain WebSockets need no sticky sessions; negotiation finds another transport where a proxy blocks them. */
function createConnection(negotiate: boolean): HubConnection {
  const options = negotiate ? {} : { transport: HttpTransportType.WebSockets, skipNegotiation: true };
  const connection = new HubConnectionBuilder()
    .withUrl("/hubs/market", options)
    .configureLogging(LogLevel.None)
    .build();
  for (const name of eventNames) {
    connection.on(name, (detail: unknown) => void events.dispatchEvent(new CustomEvent(name, { detail })));
  }
  return connection;
}

/** Waits out a growing, jittered delay, so that a restarted service is not met by every client at once. */
function pause(failures: number): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      removeEventListener("online", done);
      resolve();
    };
    addEventListener("online", done);
    setTimeout(done, Math.min(8000, 500 * 2 ** failures) * (0.5 + Math.random() / 2));
  });
}

/** Stays connected until the returned function is called. */
export function connect(): () => void {
  let wanted = true;
  let connection: HubConnection | undefined;
  const hangUp = (): void => void connection?.stop();
  const run = async (): Promise<void> => {
    for (let failures = 0; wanted; failures++) {
      const attempt = createConnection(failures % 3 === 2);
      connection = attempt;
      const closed = new Promise((resolve) => attempt.onclose(resolve));
      try {
        await attempt.start();
        failures = 0;
        live.set({ state: "online", epoch: live.value.epoch + 1, connection: attempt });
        await closed;
      } catch {}
      if (!wanted) return;
      live.set({ state: "offline", epoch: live.value.epoch });
      await pause(failures);
      // If this succeeds, either the session has ended or only the hub is out of reach, and pages poll instead.
      await refreshSession().then(
        () => wanted && live.set({ state: "offline", epoch: live.value.epoch + 1 }),
        () => {},
      );
    }
  };
  addEventListener("offline", hangUp);
  void run();
  return () => {
    wanted = false;
    removeEventListener("offline", hangUp);
    hangUp();
    live.set({ state: "connecting", epoch: live.value.epoch });
  };
}

export function useHubEvent<Name extends keyof Events>(name: Name, handle: (message: Events[Name]) => void): void {
  const latest = useRef(handle);
  latest.current = handle;
  useEffect(() => {
    const listener = (event: Event): void => latest.current((event as CustomEvent<Events[Name]>).detail);
    events.addEventListener(name, listener);
    return () => events.removeEventListener(name, listener);
  }, [name]);
}
