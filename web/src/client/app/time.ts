// Clock times follow the reader's own locale and time zone.
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "short" });
const day = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short" });

export function clockAt(start: string, seconds = 0): string {
  return clock.format(Date.parse(start) + seconds * 1000);
}

export function dayAndClock(start: string, seconds = 0): string {
  const time = new Date(Date.parse(start) + seconds * 1000);
  const year = time.getFullYear() === new Date().getFullYear() ? "" : ` ${time.getFullYear()}`;
  return `${day.format(time)}${year}, ${clock.format(time)}`;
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
export function toLocalInput(time: Date): string {
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}
