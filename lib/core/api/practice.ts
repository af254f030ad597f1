/** One mail as `/practice/mail` lists it. Only try-out mode has that route. */
export interface MailSummary {
  readonly id: number;
  readonly to: string;
  readonly subject: string;
  readonly date?: string;
  readonly text: string;
  readonly attachments: readonly string[];
}
