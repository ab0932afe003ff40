import { expect, test } from "vitest";
import type { Bid, Progress, Round } from "../api/types";
import { merge, mergeIntoList, type RoundView } from "./roundView";

const round = (state: Round["state"], version: number, more = {}) => ({ id: "r", state, version, ...more }) as Round;
const progress = (fraction: number) => ({ fraction }) as Progress;
const view = (part: Partial<RoundView>): RoundView => ({ bid: null, progress: null, ...part });

test("a late message does not reopen a round", () => {
  expect(merge(view({ round: round("published", 3) }), { round: round("open", 1) }).round?.state).toBe("published");
});

test("a new bid count comes with the same version", () => {
  expect(merge(view({ round: round("open", 1) }), { round: round("open", 1, { bidCount: 7 }) }).round?.bidCount).toBe(
    7,
  );
});

test("an outcome outlives a slower answer without one, but a withdrawal clears a bid", () => {
  const [placed, decided] = [{ outcome: null } as Bid, { outcome: { won: true } } as Bid];
  expect(merge(view({ bid: decided }), { bid: placed }).bid).toBe(decided);
  expect(merge(view({ bid: placed }), { bid: null }).bid).toBeNull();
  expect(merge(view({ bid: placed }), { progress: progress(0.1) }).bid).toBe(placed);
});

test("a later outcome, as after a void, replaces the first", () => {
  const [won, voided] = [{ outcome: { charge: 2 } } as Bid, { outcome: { charge: 0 } } as Bid];
  expect(merge(view({ bid: won }), { bid: voided }).bid).toBe(voided);
});

test("progress only rises, until a failed round is allocated again", () => {
  const halfway = view({ round: round("allocating", 2), progress: progress(0.5) });
  expect(merge(halfway, { progress: progress(0.4) }).progress?.fraction).toBe(0.5);
  const retried = merge(merge(halfway, { round: round("failed", 3) }), { round: round("allocating", 4) });
  expect(merge(retried, { progress: progress(0.1) }).progress?.fraction).toBe(0.1);
});

test("a list takes in new rounds at the top and ignores old news", () => {
  const listed = round("published", 3, { createdAt: "2026-03-02T06:00:00+00:00" });
  const fresh = round("open", 1, { id: "s", createdAt: "2026-03-02T05:30:00-01:00" });
  const news = new Map([
    ["r", { ...listed, version: 2 }],
    ["s", fresh],
  ]);
  expect(mergeIntoList([listed], news)).toEqual([fresh, listed]);
});
