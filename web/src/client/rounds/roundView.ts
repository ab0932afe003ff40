import type { Bid, Progress, Round } from "../api/types";

export interface RoundView {
  round?: Round;
  bid: Bid | null;
  progress: Progress | null;
}

/** Messages can come late, twice or out of order, and must never turn the page back. */
export function merge(old: RoundView, news: Partial<RoundView>): RoundView {
  const stale = news.round && old.round && news.round.version < old.round.version;
  const round = stale ? old.round : (news.round ?? old.round);
  const bid = news.bid === undefined || (old.bid?.outcome && !news.bid?.outcome) ? old.bid : news.bid;
  // A retry is a new version, whose progress starts again.
  const restarted = round?.state === "allocating" && round.version !== old.round?.version;
  const before = restarted ? null : old.progress;
  const behind = stale || (news.progress && before && news.progress.fraction < before.fraction);
  return { round, bid, progress: behind ? before : (news.progress ?? before) };
}

export function mergeIntoList(rounds: readonly Round[], news: ReadonlyMap<string, Round>): Round[] {
  const byId = new Map(rounds.map((round) => [round.id, round]));
  for (const round of news.values()) {
    if (round.version >= (byId.get(round.id)?.version ?? 0)) byId.set(round.id, round);
  }
  return [...byId.values()].sort((a, b) => Date.parse(b.createdAt) - Date.parse(a.createdAt));
}
