import { smtpError } from '@/lib/server/practice/mailbox';
import { freePort } from '@/test/support/services';
import { agree, downloadBy, enterCode, press, REQUEST } from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { lacksPostfix, startPostfix } from './support/postfix';
import { seedRequest } from './support/seed';

test('the bounce that a real Postfix writes stops the clock, and the corrected request outlasts greylisting', async ({
  server,
  device,
}) => {
  test.skip(lacksPostfix());
  const [lmtpPort, returnDomain] = [await freePort(), 'bounces.handback.example'];
  const postfix = await startPostfix({ smtpPort: server.relay.port, lmtpPort, returnDomain });
  const person = await device();
  try {
    await server.stop();
    await server.start({
      SMTP_URL: postfix.url,
      HANDBACK_BOUNCE_LISTEN: `lmtp://127.0.0.1:${lmtpPort}`,
      HANDBACK_BOUNCE_DOMAIN: returnDomain,
    });
    await seedRequest(
      server,
      person,
      { companyEmail: 'nobody@acme.example' },
      'No deadline is running',
    );
    await server.mail(REQUEST.email, /^Not delivered: your data request/);
    await expect(person.locator('.timeline strong')).toHaveText([
      /signed/,
      /Mailed to nobody@/,
      /came back as undeliverable/,
      /will be deleted from the server/,
    ]);
    await look(person, 'case-late-bounce');
    expect(String((await downloadBy(person, 'Save the mail')).bytes)).toMatch(
      /X-Postfix-Queue-ID[^]*550 5.1.1 No such mailbox/,
    );
  } finally {
    postfix.close();
  }

  await server.stop();
  await server.start();
  server.refusalOf = (address) =>
    address.includes('acme') ? smtpError(451, '4.7.1 Greylisted') : null;
  await press(person, 'Check it and send again');
  await person.getByLabel('Its email address').fill(' Acme <mailto:Pri\u00advacy @ Acme.example> ');
  for (const next of ['How does the company', 'What do you want', 'Check your request']) {
    await press(person, 'Continue');
    await person.getByRole('heading', { name: next }).waitFor();
  }
  await agree(person);
  await enterCode(person, server, REQUEST.email);
  await press(person, 'Sign and send');
  await expect(person.getByText('the mail server asked us to wait')).toBeVisible();
  server.refusalOf = () => null;
  await expect(person.getByText(`Mailed to ${REQUEST.companyEmail}`)).toBeVisible();
  await expect(person.getByText('Replaces request')).toBeVisible();
});
