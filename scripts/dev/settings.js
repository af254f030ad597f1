const HONOURED = ['PORT', 'HANDBACK_DATA_DIR'];
const HANDBACK_SETTING = /^(HANDBACK_(?!TEST_).+|SMTP_URL|OTS_CALENDARS|DATABASE_URL|S3_URL)$/;

/**
 * The settings for development. All but the port and the data folder are dropped, so that a shell
 * which is set up for production can never send real mail or reach a real database from here.
 */
export function developmentSettings() {
  const ignored = Object.keys(process.env).filter(
    (name) => HANDBACK_SETTING.test(name) && !HONOURED.includes(name),
  );
  if (ignored.length > 0)
    console.error(`Development always uses try-out mode, and ignores ${ignored.join(', ')}.`);
  return Object.fromEntries(HONOURED.map((name) => [name, process.env[name]]));
}
