import type { VNode } from "preact";
import { useEffect, useErrorBoundary } from "preact/hooks";
import { Currency } from "../../shared/currency";
import { Icon, Logo } from "../../shared/Icon";
import { ThemeButton } from "../../shared/theme";
import { SetupPage } from "../account/SetupPage";
import { WelcomePage } from "../account/WelcomePage";
import { refreshSession, rules, session } from "../api/http";
import { connect, live } from "../api/hub";
import { useStore } from "../api/store";
import type { Account } from "../api/types";
import { type Resource, useLoad } from "../api/useResource";
import { PermitLinks } from "../permits/PermitLinks";
import { PermitPage } from "../permits/PermitPage";
import { useWalletKeptUp } from "../permits/wallet";
import { pageFor, sections } from "./pages";
import { Link, path } from "./router";
import { Empty, Pending } from "./states";

export function App(): VNode {
  const current = useStore(session);
  const market = useStore(rules);
  const start = useLoad("session", refreshSession);
  const where = useStore(path);
  const account = current?.account;
  const accountId = account?.id;
  const listening = account && account.role !== "inspector";
  useEffect(() => (listening ? connect() : undefined), [accountId, listening]);
  useWalletKeptUp(account?.role === "traveler");

  let page = beforeContact(where, start);
  if (account) page = pageFor(account, where);
  else if (current) page = where === "/setup" && current.needsSetup ? <SetupPage /> : <WelcomePage session={current} />;
  return (
    <Currency.Provider value={market?.currency ?? null}>
      <Header account={account} where={where} />
      <OfflineBanner />
      <main class="page">
        <Guard key={`${accountId} ${where}`}>{page}</Guard>
      </main>
    </Currency.Provider>
  );
}

/** Until the service has answered, which with no signal is never, there are the permits on this device. */
function beforeContact(where: string, start: Resource<unknown>): VNode {
  const roundId = /^\/rounds\/([^/]+)\/permit$/.exec(where)?.[1];
  if (roundId) return <PermitPage roundId={roundId} />;
  return (
    <div class="stack narrow">
      {(where === "/" || start.error) && <PermitLinks />}
      <Pending resources={[start]} />
    </div>
  );
}

function Header({ account, where }: { account?: Account | null; where: string }): VNode {
  const first = `/${where.split("/")[1]}`;
  const section = first === "/rounds" || (first === "/series" && account?.role === "traveler") ? "/" : first;
  const links = Object.entries(account ? sections[account.role] : {});
  return (
    <header class="top">
      <div>
        <Link to="/" class="brand">
          <Logo /> Dta.Market
        </Link>
        {links.length > 0 && (
          <nav aria-label="Sections">
            {links.map(([to, title]) => (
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
