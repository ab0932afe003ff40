import type { ComponentChildren, VNode } from "preact";
import { money } from "../../shared/format";
import { Icon } from "../../shared/Icon";
import { Badge } from "../../shared/ui";
import { useHubEvent } from "../api/hub";
import type { Bid, Round } from "../api/types";
import { useList } from "../app/paging";
import { Link } from "../app/router";
import { Empty, Page, Pending } from "../app/states";
import { dayAndClock } from "../app/time";
import { schedule } from "../rounds/labels";
import { useLiveRounds } from "../rounds/useRound";

export function TravelerHomePage(): VNode {
  const open = useList<Round>("/rounds", { state: "open" });
  const history = useList<{ round: Round; bid: Bid }>("/bids");
  const rounds = useLiveRounds(open.data)?.filter((round) => round.state === "open");
  useHubEvent("Outcome", history.reload);
  useHubEvent("Round", (round) => history.data?.some((item) => item.round.id === round.id) && history.reload());
  if (!rounds || !history.data) return <Pending resources={[open, history]} />;

  const bids = new Map(history.data.map(({ round, bid }) => [round.id, bid]));
  const past = history.data.filter(({ round }) => round.state !== "open");
  return (
    <Page narrow title="Your trips">
      {rounds.length === 0 ? (
        <Empty icon="clock" title="No round is open just now">
          <p class="muted">The next one will appear here as soon as it opens.</p>
        </Empty>
      ) : (
        <section class="stack tight">
          <h2>Open for bids</h2>
          {rounds.map((round) => (
            <Entry key={round.id} round={round} bid={bids.get(round.id)}>
              {bids.has(round.id) ? <Badge tone="good">Bid placed</Badge> : <Badge tone="info">Bid now</Badge>}
            </Entry>
          ))}
          {open.more}
        </section>
      )}
      {past.length > 0 && (
        <section class="stack tight">
          <h2>Past rounds</h2>
          {past.map(({ round, bid }) => (
            <Entry key={round.id} round={round} bid={bid}>
              {verdict(round, bid)}
            </Entry>
          ))}
          {history.more}
        </section>
      )}
    </Page>
  );
}

function verdict(round: Round, { outcome }: Bid): VNode {
  if (outcome?.won) return <Badge tone="priced">Won · {money(outcome.charge)}</Badge>;
  if (outcome) return <Badge>Free route</Badge>;
  return round.state === "cancelled" ? <Badge>Cancelled</Badge> : <Badge tone="info">Awaiting result</Badge>;
}

function Entry({ round, bid, children }: { round: Round; bid?: Bid; children: ComponentChildren }): VNode {
  const leaving = bid && dayAndClock(round.startsAt, bid.departureStep * round.stepSeconds);
  return (
    <Link to={`/rounds/${round.id}`} class="card entry-link">
      <div>
        <strong>{round.name}</strong>
        <p class="hint">{bid ? `${bid.originName} to ${bid.destinationName} · ${leaving}` : schedule(round)}</p>
      </div>
      {children}
      <Icon name="next" />
    </Link>
  );
}
