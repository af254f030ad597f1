import { agree, enterCode, follow, heading, press, REQUEST, see, seeNo } from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { openVault, seedPerson, seedWaiting } from './support/seed';

test.describe('with the practice eID', () => {
  test.use({ mode: 'try-out' });

  test('a login outlasts “Change the request” with no change, is missed aloud after one, and shows on the case', async ({
    server,
    device,
  }) => {
    const page = await device();
    const person = await seedPerson(server);
    await openVault(page, person, await seedWaiting(person));
    await press(page, /^Log in with/);
    await page.getByLabel('Given names').fill('Erika');
    await page.getByLabel('Family name').fill('Mustermann');
    await press(page, 'Log in');
    await see(page, 'Logged in. The company will learn this');

    await press(page, 'Change the request');
    await press(page, 'Change: What you ask for');
    await page.getByLabel('Anything in particular?').fill('My playlists');
    await press(page, 'Continue');
    await agree(page);
    await enterCode(page, server, REQUEST.email);
    await see(page, 'Your login or signature was for its earlier wording');

    await press(page, 'Back to the review');
    await press(page, 'Change: What you ask for');
    await page.getByLabel('Anything in particular?').clear();
    await press(page, 'Continue');
    await agree(page);
    await expect(heading(page, 'Sign and send')).toBeVisible();
    await seeNo(page, 'earlier wording');
    await press(page, 'Sign and send');
    await see(page, 'Logged in. The company will learn this');
    await press(page, 'Send the request');
    await see(page, `identified you as ${REQUEST.name}`);
    await look(page, 'case-proven');
  });
});

test('a request that waits for proof can be deleted', async ({ server, device }) => {
  const page = await device();
  const person = await seedPerson(server);
  await openVault(page, person, await seedWaiting(person));
  await press(page, 'Delete this request');
  await press(page, 'Yes, delete the request');
  await see(page, 'You have no requests yet.');
});

test.describe('after its day has passed', () => {
  test.use({ clock: '2026-03-05T09:30:00Z' });

  test('it says so, stays listed, and can be signed again', async ({ server, device }) => {
    const page = await device();
    const person = await seedPerson(server);
    await seedWaiting(person);
    await server.moveClock('2026-03-15T09:30:00Z');
    // The proofs of old waiting requests are cleared only when another request is saved.
    const { ticket } = await seedPerson(server);
    await seedWaiting({ ...person, ticket }, { companyName: 'Second Ltd' });

    await openVault(page, person);
    await see(page, 'Waiting for you to prove who you are');
    await follow(page, /Acme.*Not sent in time/);
    await expect(heading(page, 'This request was not sent in time')).toBeVisible();
    await seeNo(page, 'Send without further proof');
    await look(page, 'waiting-expired');
    await press(page, 'Check the request and sign it again');
    await agree(page);
    await enterCode(page, server, REQUEST.email);
    await press(page, 'Sign and send');
    await see(page, 'has until');
    await follow(page, 'All requests');
    await see(page, 'Second Ltd');
    await seeNo(page, 'Not sent in time');
  });
});
