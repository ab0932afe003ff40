import type { VNode } from "preact";
import { useEffect, useErrorBoundary } from "preact/hooks";
import { Icon, Logo } from "../../shared/Icon";
import { ThemeButton } from "../../shared/theme";
import { AccountPage } from "../account/AccountPage";
import { SetupPage } from "../account/SetupPage";
import { WelcomePage } from "../account/WelcomePage";
import { refreshSession, session } from "../api/http";
import { connect, live } from "../api/hub";
import { useStore } from "../api/store";
import type { Account } from "../api/types";
import { useLoad } from "../api/useResource";
import { ActivityPage } from "../manager/ActivityPage";
import { ManagerRoundPage } from "../manager/ManagerRoundPage";
import { NewRoundPage } from "../manager/NewRoundPage";
import { PeoplePage } from "../manager/PeoplePage";
import { RoundsPage } from "../manager/RoundsPage";
import { SolvePage } from "../solves/SolvePage";
import { SolvesPage } from "../solves/SolvesPage";
import { TravelerHomePage } from "../traveler/TravelerHomePage";
import { TravelerRoundPage } from "../traveler/TravelerRoundPage";
import { Link, path } from "./router";
import { Empty, Page, Pending } from "./states";

const managerSections = [
  ["/", "Rounds"],
  ["/solves", "Solves"],
  ["/people", "People"],
  ["/activity", "Activity"],
] as const;

export function App(): VNode {
  const current = useStore(session);
  const start = useLoad("session", refreshSession);
  const where = useStore(path);
  const account = current?.account;
  const accountId = account?.id;
  useEffect(() => (accountId ? connect() : undefined), [accountId]);

  let page = <Pending resources={[start]} />;
  if (account) page = pageFor(account, where);
  else if (current) page = where === "/setup" && current.needsSetup ? <SetupPage /> : <WelcomePage session={current} />;
  return (
    <>
      <Header account={account} where={where} />
      <OfflineBanner />
      <main class="page">
        <Guard key={`${accountId} ${where}`}>{page}</Guard>
      </main>
    </>
  );
}

function pageFor(account: Account, where: string): VNode {
  const [, section = "", id, rest] = where.split("/");
  const manager = account.role === "manager";
  if (section === "" || section === "setup") return manager ? <RoundsPage /> : <TravelerHomePage />;
  if (section === "account") return <AccountPage account={account} />;
  if (section === "rounds" && id && !rest) {
    if (!manager) return <TravelerRoundPage id={id} />;
    return id === "new" ? <NewRoundPage /> : <ManagerRoundPage id={id} />;
  }
  if (manager && section === "solves" && !rest) return id ? <SolvePage id={id} /> : <SolvesPage />;
  if (manager && section === "people") return <PeoplePage me={account} />;
  if (manager && section === "activity") return <ActivityPage />;
  return (
    <Page title="Page not found">
      <Empty icon="route" title="There is nothing at this address">
        <Link to="/" class="button">
          Go to the start page
        </Link>
      </Empty>
    </Page>
  );
}

function Header({ account, where }: { account?: Account | null; where: string }): VNode {
  const section = where.startsWith("/rounds") ? "/" : `/${where.split("/")[1]}`;
  return (
    <header class="top">
      <div>
        <Link to="/" class="brand">
          <Logo /> Dta.Market
        </Link>
        {account?.role === "manager" && (
          <nav aria-label="Sections">
            {managerSections.map(([to, title]) => (
              <Link key={to} to={to} current={to === section}>
                {title}
              </Link>
            ))}
          </nav>
        )}
        <div class="top-end">
          {account && (
            <Link to="/account" class="button small">
              <Icon name="user" size={16} />
              <span class="unseen">Account of </span>
              <span class="clipped">{account.name}</span>
            </Link>
          )}
          <ThemeButton />
        </div>
      </div>
    </header>
  );
}

function OfflineBanner(): VNode {
  const { state } = useStore(live);
  return (
    <div role="status" class="offline" data-tone="warn">
      {state === "offline" && <p>Offline, reconnecting… What you see may be out of date.</p>}
    </div>
  );
}

/** Turns a fault in a page into a message instead of a blank screen. */
function Guard({ children }: { children: VNode }): VNode {
  const [error] = useErrorBoundary((fault) => console.error(fault));
  if (!error) return children;
  return (
    <Empty icon="alert" title="This page could not be shown">
      <button type="button" class="button" onClick={() => location.reload()}>
        Reload
      </button>
    </Empty>
  );
}
