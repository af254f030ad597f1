CREATE TABLE `batches` (
	`id` text PRIMARY KEY NOT NULL,
	`stamp` blob NOT NULL,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `batches_expiry` ON `batches` (`expires_at`);--> statement-breakpoint
CREATE TABLE `blocks` (
	`id` text PRIMARY KEY NOT NULL,
	`sealed` blob NOT NULL
);
--> statement-breakpoint
ALTER TABLE `cases` ADD `frozen_at` integer;--> statement-breakpoint
ALTER TABLE `stamps` ADD `batch` text;--> statement-breakpoint
CREATE INDEX `stamps_batch` ON `stamps` (`batch`);--> statement-breakpoint
CREATE INDEX `stamps_waiting` ON `stamps` (`case_id`,`digest`) WHERE proof is null;--> statement-breakpoint
CREATE INDEX `tokens_expiry` ON `tokens` (`expires_at`);