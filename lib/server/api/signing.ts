import * as z from 'zod';
import { ensure } from '@/lib/core/errors';
import { Csc } from '../identity/csc';
import { admit, codeFlow, codeIn, countVisit, newCodeFlow, SealedState } from '../identity/visits';
import type { Handler } from './handler';

// Remote signing. The server relays between the browser and the signing service only because the
// OAuth client secret must stay on the server.

const LOGIN = new SealedState('signing-login', codeFlow);
const SESSION = new SealedState(
  'signing-session',
  z.object({ token: z.string(), mailbox: z.string() }),
);
const APPROVAL = new SealedState(
  'signing-approval',
  z.object({
    flow: codeFlow,
    token: z.string(),
    order: z.object({ id: z.string(), algorithm: z.string(), hash: z.string() }),
  }),
);

export const startSigning: Handler<'startSigning'> = async (context, { body }) => {
  const service = new Csc(context);
  const flow = newCodeFlow((await admit(context, body.mailbox)).mailbox);
  return {
    url: await service.address(flow),
    state: flow.state,
    visit: await LOGIN.seal(context, flow),
  };
};

export const listSigningKeys: Handler<'listSigningKeys'> = async (context, { body }) => {
  const service = new Csc(context);
  const flow = await LOGIN.open(context, body.visit);
  const code = await codeIn(context, body.query, flow, 'remote-failed');
  const { access_token: token } = await service.redeem(code, flow);
  const keys = await service.keys(token);
  ensure(keys.length > 0, 'remote-no-credential');
  return { session: await SESSION.seal(context, { token, mailbox: flow.mailbox }), keys };
};

export const authoriseSignature: Handler<'authoriseSignature'> = async (context, { body }) => {
  const { session, ...order } = body;
  const { token, mailbox } = await SESSION.open(context, session);
  await countVisit(context, mailbox);
  const flow = newCodeFlow(mailbox);
  return {
    url: await new Csc(context).address(flow, order),
    state: flow.state,
    visit: await APPROVAL.seal(context, { flow, token, order }),
  };
};

export const finishSignature: Handler<'finishSignature'> = async (context, { body }) => {
  const service = new Csc(context);
  const { flow, token, order } = await APPROVAL.open(context, body.visit);
  const code = await codeIn(context, body.query, flow, 'remote-failed');
  return { signature: await service.sign(order, token, await service.redeem(code, flow)) };
};
