import { describe, expect, test } from 'vitest';
import { identityOf } from '@/lib/client/company/requester-identity';
import { accountConfirmation, prepareFollowUp } from '@/lib/client/person/case/follow-up';
import { accountChecksIn, answerTo, newAccountCode } from '@/lib/core/identity/account-check';
import { printCode } from '@/lib/core/keys/printed-code';
import { DAY } from '@/lib/core/time';
import { checksMatching, codeOf, COMPANY, PERSON, startWorld } from './support/world';

async function start() {
  const world = await startWorld();
  const sent = await world.request();
  const officer = await world.officer(sent);
  const ask = async (by = officer) => {
    const code = newAccountCode();
    await world.answer(by, 'account-asked', 'Through the inbox in our app', code);
    return code;
  };
  const enter = async (typed) =>
    world.followUp(sent, accountConfirmation(sent.own, await sent.record(), typed));
  /** Sends an answer directly, skipping the browser's own check of the code. */
  const claim = (answer) =>
    world.followUp(sent, { type: 'account-confirmed', text: 'It is me', answer });
  const seen = async () => identityOf(officer.incoming, await officer.incoming.refresh());
  return { world, sent, officer, ask, enter, claim, seen };
}

describe('an account check', () => {
  test('pauses the clock until the code is signed, and the server never sees the code', async () => {
    const { world, sent, ask, enter, seen } = await start();
    const bodies = [];
    world.tap = async (request, pass) => {
      bodies.push(await request.clone().text());
      return pass(request);
    };
    const code = await ask();
    expect(world.lastMail(PERSON).parsed.text).toContain('Enter that code');
    await world.pass(10 * DAY);
    expect((await sent.record()).state.stage).toBe('paused');
    expect((await seen()).account).toBeUndefined();
    expect(checksMatching(await world.verify(await world.bundle(sent)), /account/)).toEqual([
      'account: unconfirmed',
    ]);

    await enter(` ${printCode(code).toLowerCase()}\n`);
    const { state } = await sent.record();
    expect([state.stage, state.deadline.lastDay]).toEqual(['waiting', '2027-04-15']);
    expect(world.lastMail(COMPANY).parsed.subject).toMatch(/^Account confirmed/);
    expect((await seen()).account.confirmed.time).toBe('2027-03-15T09:30:00Z');
    expect(checksMatching(await world.verify(await world.bundle(sent)), /account/)).toEqual([
      'account: operator',
    ]);

    const decoded = bodies.map((body) =>
      Buffer.from(/"message":"([\w-]+)"/.exec(body)?.[1] ?? '', 'base64url'),
    );
    expect(decoded.join()).toContain('account-confirmed');
    expect([...bodies, ...decoded].join()).not.toContain(code);
  });

  test('refuses a guessed, foreign, replaced or replayed code, in the browser and at the server', async () => {
    const { world, sent, ask, enter, claim, seen } = await start();
    const both = async (code) => [
      await codeOf(enter(code)),
      await codeOf(claim(answerTo(code, sent.own.hashed.hash))),
    ];
    const other = await world.request({}, sent.person);
    const [first, foreign] = [await ask(), await ask(await world.officer(other))];
    const second = await ask();

    expect(await both(newAccountCode())).toEqual(['account-code-wrong', 'account-code-wrong']);
    expect(await both(foreign)).toEqual(['account-code-wrong', 'account-code-wrong']);
    expect(await codeOf(claim(answerTo(second, other.own.hashed.hash)))).toBe('account-code-wrong');
    expect(await codeOf(claim((await sent.record()).awaitedCheck.asked.facts.check))).toBe(
      'account-code-wrong',
    );
    expect(await both(first)).toEqual(['account-code-replaced', 'account-code-replaced']);
    expect(await codeOf(enter(second.slice(1)))).toBe('account-code-length');
    expect(await codeOf(enter(`${second.slice(0, -1)}${second.endsWith('A') ? 'B' : 'A'}`))).toBe(
      'account-code-typo',
    );
    expect(await codeOf(claim(undefined))).toBe('message-foreign');

    const confirmation = accountConfirmation(sent.own, await sent.record(), second);
    const twice = await Promise.all([1, 2].map(() => prepareFollowUp(sent.own, confirmation)));
    expect((await Promise.all(twice.map(codeOf))).sort()).toEqual([
      'account-code-used',
      'no error',
    ]);
    expect(await both(second)).toEqual(['account-code-used', 'account-code-used']);
    expect((await seen()).account).toBeDefined();

    // Readers check the code too, and do not rely on the server having done so.
    const { events } = (await sent.record()).chain;
    const confirmed = events.find(({ type }) => type === 'account-confirmed');
    expect(await codeOf(() => accountChecksIn([...events, confirmed]))).toBe('account-code-used');
    const guessed = { ...confirmed, facts: { answer: '0'.repeat(64) } };
    expect(await codeOf(() => accountChecksIn([...events, guessed]))).toBe('account-code-wrong');

    await ask();
    expect((await seen()).account).toBeUndefined();
    expect(checksMatching(await seen(), /account/)).toEqual([
      'account: unconfirmed',
      'account: operator',
      'account: unconfirmed',
    ]);
  });

  test('can be started only by the company', async () => {
    const { world, sent, officer } = await start();
    for (const ticket of [
      sent.ticket,
      sent.signed.entry.ownerToken,
      officer.incoming.link.accessToken,
    ]) {
      const asked = world.answer(
        { ...officer, ticket },
        'account-asked',
        'By me',
        newAccountCode(),
      );
      expect(await codeOf(asked)).toBe('answer-code-required');
    }
    expect(await codeOf(world.answer(officer, 'account-asked', 'With no code'))).toBe(
      'request-invalid',
    );
  });
});
