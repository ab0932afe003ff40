// The service's messages; docs/api.md describes each.
import type { Reading } from "../../charts/Convergence";
import type { MarketResult } from "../../charts/MarketCards";
import type { Summary } from "../../charts/RunFigures";
import type { Bottleneck } from "../../map/network";

export interface Account {
  id: string;
  name: string;
  role: "traveler" | "manager";
  createdAt: string;
}

export interface Session {
  account: Account | null;
  csrfToken: string | null;
  needsSetup: boolean;
}

export interface Problem {
  status: number;
  detail?: string | null;
  errors?: Record<string, string[]> | null;
}

export interface AuditEntry {
  at: string;
  actor: string;
  action: string;
  subject: string;
  detail: string;
}

export interface ScenarioEntry {
  name: string;
  builtIn: boolean;
  cells: number;
  trips: number;
  steps: number;
  stepSeconds: number;
  hasMarket: boolean;
}

export interface Market {
  valueOfTimePerHour: number;
  windowSteps: number | null;
  bottlenecks: Bottleneck[];
}

export interface Settings {
  method: string;
  unsold: string;
  timeWeight: number;
  revenueWeight: number;
  seed: number;
  population: number;
  generations: number;
}

export interface Round {
  id: string;
  name: string;
  scenario: string;
  state: "open" | "allocating" | "published" | "failed" | "cancelled";
  version: number;
  createdAt: string;
  startsAt: string;
  closesAt: string | null;
  publishedAt: string | null;
  steps: number;
  stepSeconds: number;
  bidCount: number;
  simulatedBidCount: number;
  settings: Settings;
  revenue: number | null;
  simulatedRevenue: number | null;
  winners: number | null;
  error: string | null;
}

export interface RouteOffer {
  via: string;
  cells: string[];
  minutes: number;
  minutesSaved: number;
}

export interface TripOffers {
  origin: string;
  destination: string;
  firstStep: number;
  lastStep: number;
  free: RouteOffer;
  priced: RouteOffer[];
}

export interface Offers {
  market: Market;
  trips: TripOffers[];
}

export interface Progress {
  roundId: string;
  stage: "waiting" | "searching" | "comparing" | "done";
  fraction: number;
  points: { generation: number; objective: number }[];
}

export interface Outcome {
  won: boolean;
  via: string;
  charge: number;
  cells: string[];
  minutes: number;
  reason: string | null;
}

export interface Bid {
  roundId: string;
  origin: string;
  destination: string;
  originName: string;
  destinationName: string;
  departureStep: number;
  offers: { via: string; amount: number }[];
  placedAt: string;
  outcome: Outcome | null;
}

export interface RoundResult extends MarketResult {
  worseThanNoMarket: boolean;
  congestionCases: string[];
}

export interface Solve {
  id: string;
  scenario: string;
  method: string;
  state: "running" | "done" | "failed" | "cancelled";
  queued: boolean;
  createdAt: string;
  summary: Summary | null;
  error: string | null;
}

export interface SolveProgress {
  solveId: string;
  points: (Reading & { seconds: number })[];
  regions: { name: string; disagreement: number }[];
}
