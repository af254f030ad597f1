CREATE TABLE `clock` (
	`id` integer PRIMARY KEY NOT NULL,
	`trusted_at` integer NOT NULL,
	`leapt_at` integer,
	`leap_seen_at` integer
);
