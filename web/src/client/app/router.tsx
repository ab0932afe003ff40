import type { ComponentChildren, VNode } from "preact";
import { Store } from "../api/store";

export const path = new Store(location.pathname);

addEventListener("popstate", () => path.set(location.pathname));

/** `warnings` are about what was just made, for its page to show. */
export function navigate(to: string, replace = false, warnings?: readonly string[] | null): void {
  history[replace ? "replaceState" : "pushState"]({ warnings }, "", to);
  path.set(location.pathname);
  scrollTo(0, 0);
}

interface LinkProps {
  to: string;
  class?: string;
  current?: boolean;
  children: ComponentChildren;
}

export function Link({ to, class: style, current, children }: LinkProps): VNode {
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to);
  };
  return (
    <a href={to} class={style} aria-current={current ? "page" : undefined} onClick={follow}>
      {children}
    </a>
  );
}
