const shortestPauseMs = 500;
const longestPauseMs = 8000;
/** A proxy that accepts a connection and drops it at once has not let it succeed. One that lasts this long has. */
const settledMs = 10_000;

/** Counts the attempts to connect that have failed in a row. */
export class Backoff {
  failures = 0;

  /** Records an attempt that stayed connected for this long, and gives the pause before the next. */
  after(connectedMs: number, random = Math.random()): number {
    if (connectedMs >= settledMs) this.failures = 0;
    const pause = Math.min(longestPauseMs, shortestPauseMs * 2 ** this.failures);
    this.failures++;
    // The jitter keeps a restarted service from meeting every client at once.
    return pause * (0.5 + random / 2);
  }
}
