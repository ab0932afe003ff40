-- FirstReleaseUpgrade does the rest of this step: what needs random codes, or differs between the two databases.

ALTER TABLE accounts ADD COLUMN disabled BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN deleted BIGINT NOT NULL DEFAULT 0;
-- A hash of the OpenID Connect issuer and subject.
ALTER TABLE accounts ADD COLUMN external_id TEXT;
-- Equal for names that look alike.
ALTER TABLE accounts ADD COLUMN skeleton TEXT;
CREATE UNIQUE INDEX accounts_by_external_id ON accounts (external_id);
CREATE INDEX accounts_by_skeleton ON accounts (skeleton, created_at);

CREATE TABLE market_locale (id BIGINT PRIMARY KEY CHECK (id = 1), time_zone TEXT, currency TEXT);

CREATE TABLE series (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  scenario TEXT NOT NULL,
  document TEXT NOT NULL REFERENCES documents,
  steps BIGINT NOT NULL,
  step_seconds DOUBLE PRECISION NOT NULL,
  settings TEXT NOT NULL,
  timetable TEXT NOT NULL,
  time_zone TEXT NOT NULL,
  currency TEXT,
  publishes BIGINT NOT NULL,
  paused BIGINT NOT NULL,
  created_at BIGINT NOT NULL
);

-- Dates are days since 1 January of the year 1.
CREATE TABLE skipped_dates (
  series_id TEXT NOT NULL REFERENCES series,
  day BIGINT NOT NULL,
  PRIMARY KEY (series_id, day)
);

CREATE TABLE standing_bids (
  series_id TEXT NOT NULL REFERENCES series,
  traveler TEXT NOT NULL,
  bid TEXT NOT NULL,
  monthly_cap_cents BIGINT NOT NULL,
  paused BIGINT NOT NULL,
  PRIMARY KEY (series_id, traveler)
);
CREATE INDEX standing_bids_by_traveler ON standing_bids (traveler);

ALTER TABLE rounds ADD COLUMN publishes BIGINT NOT NULL DEFAULT 1;
ALTER TABLE rounds ADD COLUMN time_zone TEXT;
ALTER TABLE rounds ADD COLUMN currency TEXT;
ALTER TABLE rounds ADD COLUMN series_id TEXT REFERENCES series;
ALTER TABLE rounds ADD COLUMN voided_at BIGINT;
ALTER TABLE rounds ADD COLUMN void_reason TEXT;
CREATE INDEX rounds_by_series ON rounds (series_id, starts_at);

ALTER TABLE bids ADD COLUMN standing BIGINT NOT NULL DEFAULT 0;
ALTER TABLE bids ADD COLUMN earliest_step BIGINT;
ALTER TABLE bids ADD COLUMN latest_step BIGINT;
ALTER TABLE bids ADD COLUMN early_cost_per_minute DOUBLE PRECISION;
ALTER TABLE bids ADD COLUMN late_cost_per_minute DOUBLE PRECISION;
ALTER TABLE outcomes ADD COLUMN granted_step BIGINT;
ALTER TABLE outcomes ADD COLUMN winning_cents BIGINT;
ALTER TABLE outcomes ADD COLUMN winning_via TEXT;
ALTER TABLE outcomes ADD COLUMN waived BIGINT NOT NULL DEFAULT 0;

CREATE TABLE permits (
  code TEXT PRIMARY KEY,
  round_id TEXT NOT NULL REFERENCES rounds,
  traveler TEXT NOT NULL,
  status TEXT NOT NULL,
  claimed BIGINT NOT NULL,
  origin TEXT NOT NULL,
  destination TEXT NOT NULL,
  departure_step BIGINT NOT NULL,
  via TEXT NOT NULL,
  cells TEXT NOT NULL,
  seconds DOUBLE PRECISION NOT NULL,
  charge_cents BIGINT NOT NULL,
  valid_from BIGINT NOT NULL,
  valid_to BIGINT NOT NULL,
  issued_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX one_permit_at_a_time ON permits (round_id, traveler) WHERE status = 'issued';
CREATE INDEX permits_by_round ON permits (round_id, traveler);
CREATE INDEX permits_by_traveler ON permits (traveler, issued_at);

CREATE TABLE permit_stock (
  round_id TEXT NOT NULL REFERENCES rounds,
  bottleneck TEXT NOT NULL,
  window_number BIGINT NOT NULL,
  start_step BIGINT NOT NULL,
  end_step BIGINT NOT NULL,
  unsold BIGINT NOT NULL CHECK (unsold >= 0),
  PRIMARY KEY (round_id, bottleneck, window_number)
);

-- The key allows one charge and one reversal. Amounts are in the round's currency.
CREATE TABLE ledger (
  round_id TEXT NOT NULL REFERENCES rounds,
  traveler TEXT NOT NULL,
  kind TEXT NOT NULL,
  cents BIGINT NOT NULL,
  via TEXT NOT NULL,
  at BIGINT NOT NULL,
  PRIMARY KEY (round_id, traveler, kind)
);
CREATE INDEX ledger_by_time ON ledger (at);
CREATE INDEX ledger_by_traveler ON ledger (traveler, at);

CREATE TABLE settlements (
  id TEXT PRIMARY KEY,
  first_day BIGINT NOT NULL,
  last_day BIGINT NOT NULL,
  time_zone TEXT,
  created_at BIGINT NOT NULL,
  created_by TEXT NOT NULL
);

-- The key keeps an entry out of a second settlement.
CREATE TABLE settled_entries (
  round_id TEXT NOT NULL,
  traveler TEXT NOT NULL,
  kind TEXT NOT NULL,
  settlement_id TEXT NOT NULL REFERENCES settlements,
  PRIMARY KEY (round_id, traveler, kind),
  FOREIGN KEY (round_id, traveler, kind) REFERENCES ledger
);
CREATE INDEX settled_entries_by_settlement ON settled_entries (settlement_id);
