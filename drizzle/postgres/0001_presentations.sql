CREATE TABLE presentations (
  id handle PRIMARY KEY,
  device text NOT NULL,
  request text NOT NULL,
  answer text,
  code_hash text,
  expires_at bigint NOT NULL
);
CREATE INDEX presentations_expiry ON presentations (expires_at);
