-- Migrations run unchanged on SQLite and PostgreSQL, in the order of their names. Never edit a released one.
-- Times are microseconds since 1970 UTC, money is cents, and truth values are 0 or 1.

CREATE TABLE accounts (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  name_key TEXT NOT NULL UNIQUE,
  role TEXT NOT NULL,
  password_hash TEXT NOT NULL,
  stamp TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  password_changed_at BIGINT
);
CREATE INDEX accounts_by_role ON accounts (role, created_at);
CREATE INDEX accounts_by_password_change ON accounts (password_changed_at);

CREATE TABLE setup_tokens (hash TEXT PRIMARY KEY);

-- The keys that protect cookies and bearer tokens.
CREATE TABLE protection_keys (name TEXT PRIMARY KEY, xml TEXT NOT NULL, created_at BIGINT NOT NULL);

CREATE TABLE audit (
  at BIGINT NOT NULL,
  actor TEXT NOT NULL,
  action TEXT NOT NULL,
  subject TEXT NOT NULL,
  detail TEXT NOT NULL
);
CREATE INDEX audit_by_time ON audit (at);

-- Scenario files by their SHA-256, so that a round keeps the very scenario that it was opened on.
CREATE TABLE documents (hash TEXT PRIMARY KEY, body TEXT NOT NULL);

CREATE TABLE scenarios (
  name TEXT PRIMARY KEY,
  document TEXT NOT NULL REFERENCES documents,
  cells BIGINT NOT NULL,
  trips DOUBLE PRECISION NOT NULL,
  steps BIGINT NOT NULL,
  step_seconds DOUBLE PRECISION NOT NULL,
  has_market BIGINT NOT NULL
);

CREATE TABLE rounds (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  scenario TEXT NOT NULL,
  document TEXT NOT NULL REFERENCES documents,
  steps BIGINT NOT NULL,
  step_seconds DOUBLE PRECISION NOT NULL,
  settings TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  starts_at BIGINT NOT NULL,
  closes_at BIGINT,
  state TEXT NOT NULL,
  version BIGINT NOT NULL,
  announced_version BIGINT NOT NULL DEFAULT 0,
  fence BIGINT NOT NULL DEFAULT 0,
  attempts BIGINT NOT NULL DEFAULT 0,
  bid_count BIGINT NOT NULL DEFAULT 0,
  simulated_bid_count BIGINT NOT NULL DEFAULT 0,
  published_at BIGINT,
  revenue_cents BIGINT,
  simulated_revenue_cents BIGINT,
  winners BIGINT,
  error TEXT
);
CREATE INDEX rounds_by_time ON rounds (created_at);
CREATE INDEX rounds_to_tend ON rounds (id) WHERE state IN ('open', 'allocating') OR announced_version < version;

CREATE TABLE bids (
  round_id TEXT NOT NULL REFERENCES rounds,
  traveler TEXT NOT NULL,
  simulated BIGINT NOT NULL,
  origin TEXT NOT NULL,
  destination TEXT NOT NULL,
  departure_step BIGINT NOT NULL,
  offers TEXT NOT NULL,
  placed_at BIGINT NOT NULL,
  PRIMARY KEY (round_id, traveler)
);
CREATE INDEX bids_by_traveler ON bids (traveler);

-- Real travelers only: a simulated one is never charged. The key makes a second charge impossible.
CREATE TABLE outcomes (
  round_id TEXT NOT NULL REFERENCES rounds,
  traveler TEXT NOT NULL,
  won BIGINT NOT NULL,
  via TEXT NOT NULL,
  charge_cents BIGINT NOT NULL,
  cells TEXT NOT NULL,
  seconds DOUBLE PRECISION NOT NULL,
  reason TEXT,
  PRIMARY KEY (round_id, traveler)
);

CREATE TABLE solves (
  id TEXT PRIMARY KEY,
  scenario TEXT NOT NULL,
  document TEXT NOT NULL REFERENCES documents,
  request TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  state TEXT NOT NULL,
  fence BIGINT NOT NULL DEFAULT 0,
  attempts BIGINT NOT NULL DEFAULT 0,
  finished_at BIGINT,
  summary TEXT,
  error TEXT
);
CREATE INDEX solves_by_state ON solves (state, created_at);

-- Checkpoints and results of the round or solve whose id is the owner.
CREATE TABLE files (owner TEXT NOT NULL, name TEXT NOT NULL, body BYTEA NOT NULL, PRIMARY KEY (owner, name));
