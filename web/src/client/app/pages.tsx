import type { VNode } from "preact";
import { AccountPage } from "../account/AccountPage";
import type { Account } from "../api/types";
import { ActivityPage } from "../manager/ActivityPage";
import { ManagerRoundPage } from "../manager/ManagerRoundPage";
import { NewRoundPage } from "../manager/NewRoundPage";
import { PeoplePage } from "../manager/PeoplePage";
import { RoundsPage } from "../manager/RoundsPage";
import { SettingsPage } from "../manager/SettingsPage";
import { LedgerPage } from "../money/LedgerPage";
import { ReceiptPage } from "../money/ReceiptPage";
import { StatementPage } from "../money/StatementPage";
import { ClaimPage } from "../permits/ClaimPage";
import { InspectPage } from "../permits/InspectPage";
import { PermitPage } from "../permits/PermitPage";
import { NewSeriesPage } from "../series/NewSeriesPage";
import { SeriesListPage } from "../series/SeriesListPage";
import { SeriesPage } from "../series/SeriesPage";
import { StandingBidPage } from "../series/StandingBidPage";
import { SolvePage } from "../solves/SolvePage";
import { SolvesPage } from "../solves/SolvesPage";
import { TravelerHomePage } from "../traveler/TravelerHomePage";
import { TravelerRoundPage } from "../traveler/TravelerRoundPage";
import { Link } from "./router";
import { Empty, Page } from "./states";

/** By address, where `*` stands for an id. The first that fits is taken. */
type Pages = Record<string, (id: string, account: Account) => VNode>;

const checking: Pages = {
  "/inspect": () => <InspectPage />,
  "/inspect/*": (code) => <InspectPage code={code} />,
};

const pages: Record<Account["role"], Pages> = {
  traveler: {
    "/": () => <TravelerHomePage />,
    "/rounds/*": (id) => <TravelerRoundPage id={id} />,
    "/rounds/*/permit": (id) => <PermitPage roundId={id} />,
    "/rounds/*/claim": (id) => <ClaimPage roundId={id} />,
    "/rounds/*/receipt": (id) => <ReceiptPage roundId={id} />,
    "/series/*": (id) => <StandingBidPage id={id} />,
    "/statement": () => <StatementPage />,
    "/inspect/*": () => <Nothing title="For inspectors" text="Only an inspector's account can check a permit" />,
  },
  manager: {
    "/": () => <RoundsPage />,
    "/rounds/new": () => <NewRoundPage />,
    "/rounds/*": (id) => <ManagerRoundPage id={id} />,
    "/series": () => <SeriesListPage />,
    "/series/new": () => <NewSeriesPage />,
    "/series/*": (id) => <SeriesPage id={id} />,
    "/money": () => <LedgerPage />,
    "/solves": () => <SolvesPage />,
    "/solves/*": (id) => <SolvePage id={id} />,
    "/people": (_, account) => <PeoplePage me={account} />,
    "/activity": () => <ActivityPage />,
    "/settings": () => <SettingsPage />,
    ...checking,
  },
  inspector: { "/": () => <InspectPage />, ...checking },
};

export const sections: Record<Account["role"], Record<string, string>> = {
  traveler: { "/": "Trips", "/statement": "Statement" },
  manager: {
    "/": "Rounds",
    "/series": "Series",
    "/money": "Money",
    "/inspect": "Check",
    "/solves": "Solves",
    "/people": "People",
    "/activity": "Activity",
    "/settings": "Settings",
  },
  inspector: {},
};

export function pageFor(account: Account, where: string): VNode {
  if (where === "/account") return <AccountPage account={account} />;
  for (const [address, page] of Object.entries(pages[account.role])) {
    const match = new RegExp(`^${address.replace("*", "([^/]+)")}/?$`).exec(where === "/setup" ? "/" : where);
    if (match) return page(match[1] ?? "", account);
  }
  return <Nothing title="Page not found" text="There is nothing at this address" />;
}

function Nothing({ title, text }: { title: string; text: string }): VNode {
  return (
    <Page title={title}>
      <Empty icon="route" title={text}>
        <Link to="/" class="button">
          Go to the start page
        </Link>
      </Empty>
    </Page>
  );
}
