import { useEffect, useState } from "preact/hooks";
import { now } from "./time";

const tickMs = 15_000;

/** The service's time, for a page that changes as it passes. */
export function useNow(): number {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick((old) => old + 1), tickMs);
    return () => clearInterval(timer);
  }, []);
  return now();
}
