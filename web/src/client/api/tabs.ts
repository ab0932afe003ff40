import { changesMade, refreshSession } from "./http";
import { live } from "./hub";

/** Makes every page load again what can change. The session goes first, as it may now be another account's. */
async function catchUp(): Promise<void> {
  await refreshSession();
  live.set({ ...live.value, epoch: live.value.epoch + 1 });
}

/** Keeps this tab up with what is done in the browser's other tabs, and with what it missed while out of sight. */
export function followOtherTabs(): void {
  const channel = new BroadcastChannel("dta-market");
  const follow = (): void => void (document.hidden || catchUp().catch(() => {}));
  changesMade.subscribe(() => channel.postMessage("changed"));
  channel.addEventListener("message", follow);
  addEventListener("online", follow);
  document.addEventListener("visibilitychange", follow);
}
