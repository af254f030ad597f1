import { Upload } from '@/lib/client/company/upload';
import { source } from '@/test/support/deliveries';
import { downloadBy, expectError, follow, heading, press } from './support/actions';
import { expect, test } from './support/fixtures';
import { look } from './support/look';
import { seedRequest } from './support/seed';

test('a person sees when things are deleted and what is held, and freezes their case', async ({
  server,
  device,
}) => {
  const [person, officer] = [await device(), await device()];
  const seeded = await seedRequest(server, person);
  const { incoming, ticket } = await seeded.officer();
  await new Upload(incoming, [source('a.csv', 'n\n1\n')]).run(ticket);
  await person.reload();
  const deletion = person.locator('.ahead', { hasText: /The data of .* will be deleted/ });
  const usual = await deletion.textContent();
  await expect(person.locator('.ahead').last()).toContainText('This record will be deleted');

  await follow(person, 'See what the server holds');
  await expect(person.getByText('3 signed records')).toBeVisible();
  await look(person, 'case-held');
  const held = JSON.parse((await downloadBy(person, 'Download every entry (JSON)')).bytes);
  expect([held.case.id, held.deliveries[0].pieces.length]).toEqual([incoming.caseId, 2]);

  await press(person, 'Freeze');
  await press(person, 'Yes, freeze it');
  await expect(person.getByText('You froze the request')).toBeVisible();
  await expect(deletion).not.toHaveText(usual);
  await look(person, 'case-frozen');
  await officer.goto(seeded.link);
  await expectError(officer, 'case-frozen');
  await look(officer, 'answer-frozen');

  await press(person, 'Lift the freeze');
  await expect(person.getByText('You lifted the freeze')).toBeVisible();
  await press(officer, 'Try again');
  await expect(heading(officer, /asks for their data/)).toBeVisible();
});
