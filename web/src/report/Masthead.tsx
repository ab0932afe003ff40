import type { ComponentChildren, VNode } from "preact";
import { Logo } from "../shared/Icon";
import { ThemeButton } from "../shared/theme";

/** The top of a report page. The children are the line under its title. */
export function Masthead({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <>
      <div class="row apart">
        <span class="brand">
          <Logo /> Dta.Market
        </span>
        <ThemeButton />
      </div>
      <div>
        <h1>{title}</h1>
        <p class="muted">{children}</p>
      </div>
    </>
  );
}
