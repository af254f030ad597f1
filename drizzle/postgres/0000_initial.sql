-- The tables of lib/server/store/schema.ts, which says what each is for. A test holds the two together.
-- Times are milliseconds. Ids sort by their bytes, whatever the database's locale.

CREATE DOMAIN handle AS text COLLATE "C";

CREATE TABLE instance (fingerprint handle PRIMARY KEY);
CREATE UNIQUE INDEX instance_single ON instance ((true));

CREATE TABLE cases (
  id handle PRIMARY KEY,
  access_hash text NOT NULL,
  owner_hash text NOT NULL,
  public_key bytea NOT NULL,
  sealed_person bytea NOT NULL,
  sealed_answerer bytea NOT NULL,
  expires_at bigint NOT NULL,
  frozen_at bigint
);
CREATE INDEX cases_expiry ON cases (expires_at);

CREATE TABLE tombstones (id handle PRIMARY KEY);

CREATE TABLE events (
  case_id handle REFERENCES cases ON DELETE CASCADE,
  seq integer,
  jws text NOT NULL,
  PRIMARY KEY (case_id, seq)
);

CREATE TABLE parts (
  case_id handle REFERENCES cases ON DELETE CASCADE,
  name handle,
  sealed bytea NOT NULL,
  PRIMARY KEY (case_id, name)
);

CREATE TABLE batches (id handle PRIMARY KEY, stamp bytea NOT NULL, expires_at bigint NOT NULL);
CREATE INDEX batches_expiry ON batches (expires_at);

CREATE TABLE stamps (
  case_id handle REFERENCES cases ON DELETE CASCADE,
  digest handle,
  proof bytea,
  token bytea,
  batch handle,
  PRIMARY KEY (case_id, digest)
);
CREATE INDEX stamps_batch ON stamps (batch);
CREATE INDEX stamps_waiting ON stamps (case_id, digest) WHERE proof IS NULL;

CREATE TABLE deliveries (
  id handle PRIMARY KEY,
  case_id handle NOT NULL REFERENCES cases ON DELETE CASCADE,
  bytes bigint NOT NULL,
  segment_bytes integer NOT NULL,
  revision integer NOT NULL,
  seq integer,
  expires_at bigint NOT NULL
);
CREATE INDEX deliveries_case ON deliveries (case_id);
CREATE INDEX deliveries_expiry ON deliveries (expires_at);

CREATE TABLE pieces (
  delivery_id handle REFERENCES deliveries ON DELETE CASCADE,
  "position" integer,
  hash text NOT NULL,
  tag text,
  PRIMARY KEY (delivery_id, "position")
);

CREATE TABLE tokens (
  id handle PRIMARY KEY,
  holder handle,
  case_id handle REFERENCES cases ON DELETE CASCADE,
  created_at bigint NOT NULL,
  expires_at bigint NOT NULL
);
CREATE INDEX tokens_holder ON tokens (holder);
CREATE INDEX tokens_case ON tokens (case_id);
CREATE INDEX tokens_expiry ON tokens (expires_at);

CREATE TABLE vaults (
  id handle PRIMARY KEY,
  revision bigint NOT NULL,
  expires_at bigint NOT NULL,
  sealed bytea NOT NULL
);
CREATE INDEX vaults_expiry ON vaults (expires_at);

CREATE TABLE slots (
  id handle PRIMARY KEY,
  vault_id handle NOT NULL REFERENCES vaults ON DELETE CASCADE,
  content bytea NOT NULL
);
CREATE INDEX slots_vault ON slots (vault_id);

CREATE TABLE inboxes (
  id handle PRIMARY KEY,
  token_hash handle NOT NULL UNIQUE,
  sealed_offer bytea NOT NULL,
  sealed_key bytea NOT NULL,
  expires_at bigint NOT NULL
);
CREATE INDEX inboxes_expiry ON inboxes (expires_at);

CREATE TABLE arrivals (
  inbox_id handle REFERENCES inboxes ON DELETE CASCADE,
  id handle,
  sealed bytea NOT NULL,
  expires_at bigint NOT NULL,
  PRIMARY KEY (inbox_id, id)
);
CREATE INDEX arrivals_expiry ON arrivals (expires_at);

CREATE TABLE blocks (id handle PRIMARY KEY, sealed bytea NOT NULL);

CREATE TABLE jobs (
  id handle PRIMARY KEY,
  kind handle NOT NULL,
  case_id handle REFERENCES cases ON DELETE CASCADE,
  run_at bigint NOT NULL,
  attempts integer NOT NULL,
  created_at bigint NOT NULL,
  sealed bytea NOT NULL
);
CREATE INDEX jobs_due ON jobs (kind, run_at);
CREATE INDEX jobs_case ON jobs (case_id);
-- The planner would otherwise keep samples of the outbox.
ALTER TABLE jobs ALTER sealed SET STATISTICS 0;

CREATE TABLE counters (key handle PRIMARY KEY, count bigint NOT NULL, expires_at bigint NOT NULL);
CREATE INDEX counters_expiry ON counters (expires_at);
