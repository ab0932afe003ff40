import { setMarketTime } from "../app/time";
import { Store } from "./store";
import type { MarketRules, Problem, Session } from "./types";

export const session = new Store<Session | null>(null);
export const rules = new Store<MarketRules | null>(null);

/** Counts the requests of this tab that have changed something. */
export const changesMade = new Store(0);

const fallbacks: Record<number, string> = {
  0: "The service cannot be reached. Check your connection and try again.",
  403: "Your account is not allowed to do this.",
  404: "This does not exist, or no longer does.",
  413: "This is too large for the service.",
  429: "Too many attempts. Wait a minute and try again.",
  503: "The service is not available just now. Try again in a moment.",
};

/** A refusal by the service, or by a form before it asks. Status 0 means that there was no answer. */
export class ApiError extends Error {
  readonly status: number;
  readonly fields: Record<string, string[]>;

  constructor({ status, detail, errors }: Problem) {
    super(detail || fallbacks[status] || `Something went wrong on the service (status ${status}). Try again.`);
    this.status = status;
    this.fields = errors ?? {};
  }

  static atField(field: string, message: string): ApiError {
    return new ApiError({ status: 400, detail: message, errors: { [field]: [message] } });
  }

  static from(error: unknown): ApiError {
    return error instanceof ApiError ? error : new ApiError({ status: 500, detail: String(error) });
  }
}

export function apiUrl(path: string): string {
  return `/api/v1${path}`;
}

/** Sends JSON or a file, and reads JSON. */
export async function send<T>(
  method: string,
  path: string,
  body?: unknown,
  options: { idempotencyKey?: string; signal?: AbortSignal } = {},
): Promise<T> {
  const request = new Headers();
  if (options.idempotencyKey) request.set("Idempotency-Key", options.idempotencyKey);
  const token = session.value?.csrfToken;
  if (method !== "GET" && token) request.set("X-CSRF-Token", token);
  if (body !== undefined)
    request.set("Content-Type", body instanceof Blob ? "application/octet-stream" : "application/json");
  let response: Response;
  let text: string;
  try {
    const content = body instanceof Blob ? body : JSON.stringify(body);
    response = await fetch(apiUrl(path), { method, headers: request, body: content, signal: options.signal });
    text = await response.text();
  } catch {
    throw new ApiError({ status: 0 });
  }
  if (response.ok && method !== "GET") changesMade.set(changesMade.value + 1);
  if (response.ok) return (text ? JSON.parse(text) : null) as T;
  // The session may have ended, or been replaced in another tab.
  if ([401, 403].includes(response.status) && path !== "/session" && path !== "/market")
    void refreshSession().catch(() => {});
  throw new ApiError({ ...parseProblem(text), status: response.status });
}

/** A proxy in front of the service may answer with a page of its own. */
function parseProblem(text: string): Partial<Problem> {
  try {
    return JSON.parse(text);
  } catch {
    return {};
  }
}

export function get<T>(path: string): Promise<T> {
  return send<T>("GET", path);
}

export function setRules(market: MarketRules): void {
  setMarketTime(market);
  rules.set(market);
}

export async function refreshSession(): Promise<void> {
  const [current, market] = await Promise.all([get<Session>("/session"), get<MarketRules>("/market")]);
  setRules(market);
  session.set(current);
}

/** A key that makes a repeated POST harmless. `crypto.randomUUID` is missing on plain HTTP. */
export function idempotencyKey(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(16)).join("-");
}
