import { expect, test } from "vitest";
import { Backoff } from "./backoff";

test("connections that drop at once are retried ever more slowly, like those that never open", () => {
  for (const connectedMs of [0, 40, 3000]) {
    const backoff = new Backoff();
    const pauses = Array.from({ length: 7 }, () => backoff.after(connectedMs, 1));
    expect(pauses).toEqual([500, 1000, 2000, 4000, 8000, 8000, 8000]);
  }
});

test("a connection that lasted starts the pauses afresh", () => {
  const backoff = new Backoff();
  expect([0, 0, 0, 60_000, 0].map((connectedMs) => backoff.after(connectedMs, 0))).toEqual([250, 500, 1000, 250, 500]);
});
