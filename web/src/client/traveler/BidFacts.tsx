import type { VNode } from "preact";
import { viaName } from "../../map/network";
import { useMoney } from "../../shared/currency";
import type { BidTerms, Market } from "../api/types";
import { Fact } from "../app/controls";
import { clockAtStep, type Period } from "../rounds/period";

export function DepartureFacts({ period, bid }: { period: Period; bid: BidTerms }): VNode {
  const { departureStep: step } = bid;
  const [earliest, latest] = [bid.earliestStep ?? step, bid.latestStep ?? step];
  return (
    <>
      <Fact label="Leave at">{clockAtStep(period, step)}</Fact>
      {earliest < latest && (
        <Fact label="Or any time">
          {clockAtStep(period, earliest)} to {clockAtStep(period, latest)}
        </Fact>
      )}
    </>
  );
}

export function OfferFacts({ market, bid }: { market: Market; bid: BidTerms }): VNode {
  const money = useMoney();
  return (
    <>
      {bid.offers.map(({ via, amount }) => (
        <Fact key={via} label={`Offer for ${viaName(market.bottlenecks, via)}`}>
          {money(amount)}
        </Fact>
      ))}
    </>
  );
}
