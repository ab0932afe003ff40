import type { ComponentChildren, VNode } from "preact";
import { Icon } from "../../shared/Icon";
import { apiUrl } from "../api/http";
import { type Action, Failure, useAction } from "./forms";
import { Link } from "./router";

interface ActionButtonProps {
  run: () => Promise<unknown>;
  /** Given where the page shows the failure elsewhere. */
  action?: Action;
  class?: string;
  children: ComponentChildren;
}

/** A button that acts at once, and says if that failed. */
export function ActionButton({ run, action, class: style = "button", children }: ActionButtonProps): VNode {
  const own = useAction();
  const used = action ?? own;
  return (
    <>
      <button type="button" class={style} aria-disabled={used.busy} onClick={() => used.run(run)}>
        {used.busy && <span class="spinner" />}
        {children}
      </button>
      <Failure error={own.error} />
    </>
  );
}

export function Download({
  path,
  class: style = "button",
  children,
}: {
  path: string;
  class?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <a class={style} href={apiUrl(path)} download>
      <Icon name="download" size={16} /> {children}
    </a>
  );
}

interface FileButtonProps {
  label: string;
  busy: boolean;
  onChoose: (file: File) => void;
}

export function FileButton({ label, busy, onChoose }: FileButtonProps): VNode {
  const choose = (input: HTMLInputElement): void => {
    const file = input.files?.[0];
    if (file) onChoose(file);
    // Choosing the same file again, once it is mended, must count as a change.
    input.value = "";
  };
  return (
    <label class="button upload">
      {busy ? <span class="spinner" /> : <Icon name="upload" size={16} />} {label}
      <input type="file" class="unseen" onChange={({ currentTarget }) => choose(currentTarget)} />
    </label>
  );
}

/** One line of a `dl` of class `facts`. */
export function Fact({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}

interface EntryLinkProps {
  to: string;
  title: string;
  hint: string;
  children?: ComponentChildren;
}

/** A card in a list that leads to a page. */
export function EntryLink({ to, title, hint, children }: EntryLinkProps): VNode {
  return (
    <Link to={to} class="card entry-link">
      <div>
        <strong>{title}</strong>
        <p class="hint">{hint}</p>
      </div>
      {children}
      <Icon name="next" />
    </Link>
  );
}
