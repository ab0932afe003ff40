import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Icon, type IconName } from "../../shared/Icon";
import { Notice } from "../../shared/ui";
import type { Resource } from "../api/useResource";
import { Link } from "./router";

interface PageProps {
  title: string;
  back?: readonly [to: string, label: string];
  badge?: ComponentChildren;
  subtitle?: ComponentChildren;
  actions?: ComponentChildren;
  narrow?: boolean;
  children: ComponentChildren;
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Dta.Market`;
  }, [title]);
}

export function Page({ title, back, badge, subtitle, actions, narrow, children }: PageProps): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useTitle(title);
  // A screen reader learns of the new page, and the keyboard starts at its top.
  useEffect(() => heading.current?.focus({ preventScroll: true }), []);
  return (
    <div class={narrow ? "stack narrow" : "stack"}>
      <div class="row apart page-head">
        <div>
          {back && (
            <Link to={back[0]} class="back">
              <Icon name="back" size={15} />
              {back[1]}
            </Link>
          )}
          <div class="row">
            <h1 ref={heading} tabIndex={-1}>
              {title}
            </h1>
            {badge}
          </div>
          {subtitle && <p class="muted">{subtitle}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      <Warnings texts={history.state?.warnings} />
      {children}
    </div>
  );
}

export function Warnings({ texts }: { texts?: readonly string[] | null }): VNode | null {
  if (!texts?.length) return null;
  return (
    <Notice tone="warn">
      {texts.map((text) => (
        <p key={text}>{text}</p>
      ))}
    </Notice>
  );
}

export function Empty({
  icon,
  title,
  children,
}: {
  icon: IconName;
  title: string;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class="card empty">
      <span class="medal" data-tone={icon === "alert" ? "bad" : "info"}>
        <Icon name={icon} size={22} />
      </span>
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** Stands in for resources that have not arrived: a spinner, or what went wrong and a way to try again. */
export function Pending({ resources }: { resources: readonly Resource<unknown>[] }): VNode {
  const failed = resources.filter((resource) => resource.error);
  const error = failed[0]?.error;
  if (!error) {
    return (
      <div class="loading" role="status">
        <span class="spinner" /> Loading…
      </div>
    );
  }
  const retry = (): void => {
    for (const resource of failed) resource.reload();
  };
  return (
    <Empty icon="alert" title={error.status === 404 ? "Not found" : "This could not be loaded"}>
      <p class="muted" role="alert">
        {error.message}
      </p>
      {error.status === 404 ? (
        <Link to="/" class="button">
          Go to the start page
        </Link>
      ) : (
        <button type="button" class="button" onClick={retry}>
          Try again
        </button>
      )}
    </Empty>
  );
}

export function ProgressBar({ label, fraction }: { label: string; fraction: number }): VNode {
  return <progress class="progress" aria-label={label} max={1} value={fraction} />;
}
