CREATE TABLE clock (
  id integer PRIMARY KEY,
  trusted_at bigint NOT NULL,
  leapt_at bigint,
  leap_seen_at bigint
);
