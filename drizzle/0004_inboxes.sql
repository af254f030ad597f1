CREATE TABLE `arrivals` (
	`inbox_id` text NOT NULL,
	`id` text NOT NULL,
	`sealed` blob NOT NULL,
	`expires_at` integer NOT NULL,
	PRIMARY KEY(`inbox_id`, `id`),
	FOREIGN KEY (`inbox_id`) REFERENCES `inboxes`(`id`) ON UPDATE no action ON DELETE cascade
) WITHOUT ROWID;
--> statement-breakpoint
CREATE INDEX `arrivals_expiry` ON `arrivals` (`expires_at`);--> statement-breakpoint
CREATE TABLE `inboxes` (
	`id` text PRIMARY KEY NOT NULL,
	`token_hash` text NOT NULL,
	`sealed_offer` blob NOT NULL,
	`sealed_key` blob NOT NULL,
	`expires_at` integer NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `inboxes_tokenHash_unique` ON `inboxes` (`token_hash`);--> statement-breakpoint
CREATE INDEX `inboxes_expiry` ON `inboxes` (`expires_at`);