import type { VNode } from "preact";

const circle = "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18z";
const shapes = {
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  close: "M6 6l12 12M18 6L6 18",
  fit: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
  play: "M8 5l11 7l-11 7z",
  pause: "M8 5v14M16 5v14",
  next: "M9 6l6 6l-6 6",
  back: "M15 6l-6 6l6 6",
  check: `${circle}M8 12.5l3 3l5-6`,
  info: `${circle}M12 11v5M12 8v.01`,
  alert: "M12 4l9 16H3zM12 10v4M12 17v.01",
  clock: `${circle}M12 7v5l3 2`,
  dark: "M20 14.5A8.5 8.5 0 0 1 9.5 4A8.5 8.5 0 1 0 20 14.5z",
  light:
    "M12 8a4 4 0 1 0 0 8a4 4 0 0 0 0-8zM12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M19 19l-1.4-1.4M19 5l-1.4 1.4M5 19l1.4-1.4",
  download: "M12 4v11M7 11l5 5l5-5M5 20h14",
  upload: "M12 16V5M7 9l5-5l5 5M5 20h14",
  user: "M12 4a4 4 0 1 0 0 8a4 4 0 0 0 0-8zM4 21c1-4 4-6 8-6s7 2 8 6",
  route: "M6 20v-5c0-4 12-2 12-6V4M14 7l4-4l4 4",
} as const;

export type IconName = keyof typeof shapes;

export function Icon({ name, size = 18 }: { name: IconName; size?: number }): VNode {
  return (
    <svg class="icon" width={size} height={size} viewBox="0 0 24 24" aria-hidden="true">
      <path d={shapes[name]} />
    </svg>
  );
}

export function Logo(): VNode {
  return (
    <svg width="28" height="28" viewBox="0 0 32 32" aria-hidden="true">
      <rect width="32" height="32" rx="8" fill="#1558d6" />
      <g fill="none" stroke-width="3.2" stroke-linecap="round">
        <path d="M11 25c0-9 11-6 11-18" stroke="#8fe3cf" />
        <path d="M11 25V7" stroke="#fff" />
      </g>
    </svg>
  );
}
