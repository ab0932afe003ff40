import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Icon, type IconName } from "../../shared/Icon";
import type { Tone } from "../../shared/ui";

export type News = [Tone, IconName, title: string, text: string];

/** What a card comes to. It takes the focus, as the form that had it is gone. */
export function Headline({ news: [tone, icon, title, text] }: { news: News }): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus({ preventScroll: true }), []);
  return (
    <div class="headline" role="status">
      <span class="medal" data-tone={tone}>
        <Icon name={icon} size={22} />
      </span>
      <div>
        <h2 ref={heading} tabIndex={-1}>
          {title}
        </h2>
        <p class="muted">{text}</p>
      </div>
    </div>
  );
}
