// Times are the market's own: in its time zone and by the service's clock, wherever the reader is.
function formatsIn(timeZone: string | undefined) {
  const date = (options: Intl.DateTimeFormatOptions) => new Intl.DateTimeFormat("en-GB", { ...options, timeZone });
  const two = "2-digit";
  return {
    clock: new Intl.DateTimeFormat(undefined, { timeStyle: "short", timeZone }),
    day: date({ weekday: "short", day: "numeric", month: "short" }),
    wall: date({ year: "numeric", month: two, day: two, hour: two, minute: two, hourCycle: "h23" }),
  };
}

let formats = formatsIn(undefined);
let aheadMs = 0;

export function setTimeZone(timeZone: string | undefined): void {
  try {
    formats = formatsIn(timeZone);
  } catch {
    // A browser that is older than the zone's name. `timeZoneName` then says which one the page uses.
    formats = formatsIn("UTC");
  }
}

export function timeZoneName(): string {
  return formats.clock.resolvedOptions().timeZone.replaceAll("_", " ");
}

export function setNow(time: string): void {
  aheadMs = Date.parse(time) - Date.now();
}

export function now(): number {
  return Date.now() + aheadMs;
}

export function clockAt(start: string, seconds = 0): string {
  return formats.clock.format(Date.parse(start) + seconds * 1000);
}

export function dayOf(start: string, seconds = 0): string {
  const time = Date.parse(start) + seconds * 1000;
  const year = toLocalInput(time).slice(0, 4);
  return formats.day.format(time) + (toLocalInput(now()).startsWith(year) ? "" : ` ${year}`);
}

export function dayAndClock(start: string, seconds = 0): string {
  return `${dayOf(start, seconds)}, ${clockAt(start, seconds)}`;
}

/** The first step of each minute from `first` to `last`, with `chosen` standing for its own minute. */
export function departureSteps(first: number, last: number, stepSeconds: number, chosen?: number): number[] {
  const minuteOf = (step: number): number => Math.floor((step * stepSeconds) / 60);
  const byMinute = new Map<number, number>();
  for (let step = last; step >= first; step--) byMinute.set(minuteOf(step), step);
  if (chosen !== undefined) byMinute.set(minuteOf(chosen), chosen);
  return [...byMinute.values()].sort((a, b) => a - b);
}

/** The value of a `datetime-local` field that shows this time. */
export function toLocalInput(time: number): string {
  const part = Object.fromEntries(formats.wall.formatToParts(time).map(({ type, value }) => [type, value]));
  return `${part.year?.padStart(4, "0")}-${part.month}-${part.day}T${part.hour}:${part.minute}`;
}

const dayMs = 86_400_000;

/** The time that such a field means: the first if the clocks pass it twice, and undefined if they skip it. */
export function fromLocalInput(text: string): number | undefined {
  const wall = Date.parse(`${text}Z`);
  if (Number.isNaN(wall)) return undefined;
  const offsetAt = (time: number): number => Date.parse(`${toLocalInput(time)}Z`) - time;
  return [wall - offsetAt(wall - dayMs), wall - offsetAt(wall + dayMs)].find((time) => toLocalInput(time) === text);
}
