CREATE TABLE `presentations` (
	`id` text PRIMARY KEY NOT NULL,
	`device` text NOT NULL,
	`request` text NOT NULL,
	`answer` text,
	`code_hash` text,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `presentations_expiry` ON `presentations` (`expires_at`);