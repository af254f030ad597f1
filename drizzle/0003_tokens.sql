CREATE TABLE `tokens` (
	`id` text PRIMARY KEY NOT NULL,
	`holder` text,
	`case_id` text,
	`created_at` integer NOT NULL,
	`expires_at` integer NOT NULL,
	FOREIGN KEY (`case_id`) REFERENCES `cases`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `tokens_holder` ON `tokens` (`holder`);--> statement-breakpoint
CREATE INDEX `tokens_case` ON `tokens` (`case_id`);