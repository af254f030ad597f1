import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { download } from '@/lib/browser/download';
import { pageFonts } from '@/lib/browser/instance';
import { resumeVault } from '@/lib/browser/session';
import { hasUnreadableEvent, openArchived } from '@/lib/client/person/case/archived-case';
import { casesIn } from '@/lib/client/person/case/vault-cases';
import type { Vault } from '@/lib/client/person/vault/vault';
import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import type { Authority } from '@/lib/core/complaint/authorities';
import { dayIn } from '@/lib/core/deadline/day';
import { authorityParty } from '@/lib/core/log/entry';
import type { ExportedCase } from '@/lib/core/log/migration';
import { draftOf } from '@/lib/core/request/draft';
import type { Statement } from '@/lib/core/request/statement';
import { outlineIn, statementIn } from '@/lib/core/vault/statements';
import { Actions, Button } from '../../ui/button';
import { Card } from '../../ui/layout';
import { ErrorNotice, Notice, Tag, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useFormats } from '../../ui/use-formats';
import { useLoaded } from '../../ui/use-loaded';
import { OpenSaved } from '../../verify/open-saved';
import { Verifier } from '../../verify/verifier';
import { ComplaintSteps } from '../complaint/complaint-wizard';
import { beginDraft } from '../request/saved-draft';

interface Props {
  readonly moved: ExportedCase;
  readonly instance: InstanceDescription;
}

/**
 * Shows a request that was made on another instance. The available actions depend on whether the
 * export included its key and its evidence.
 */
export function MovedCaseRow({ moved, instance, vault }: Props & { vault?: Vault }): ReactNode {
  const t = useTranslations('ownData.moved');
  const { day } = useFormats();
  const router = useRouter();
  const [tool, setTool] = useState<'verify' | 'saved' | 'complain'>();
  const { id, evidence, caseKey } = moved;
  // Without a readable statement, the evidence and the key can still be used, but no new request or
  // complaint can be made.
  const statement = statementIn(moved);
  const outline = statement ?? outlineIn(moved);
  const { value: hasNewerEvent } = useLoaded(
    useCallback(async () => evidence && hasUnreadableEvent(evidence), [evidence]),
  );
  const isReadable = statement && !hasNewerEvent;
  const repeat =
    vault &&
    statement &&
    casesIn(vault).find((own) => own.statement.follows?.case === (statement.follows?.case ?? id));
  const open = moved.open && statement && !repeat;

  const sendAgain = (statement: Statement): void => {
    const follows = statement.follows ?? {
      case: id,
      origin: statement.origin,
      day: dayIn(statement.controller.country, new Date(statement.time)),
    };
    // Drop the receiver, because its inbox is on the original instance.
    beginDraft({ ...draftOf(statement), receiver: undefined, follows });
    router.push('/request#review');
  };
  const toggle = (name: NonNullable<typeof tool>): ReactNode => (
    <Button aria-expanded={tool === name} onClick={() => setTool(tool === name ? undefined : name)}>
      {t(name)}
    </Button>
  );
  return (
    <li className="card stack">
      <div className="spread">
        <h3 className="as-typed party-name">{outline?.controller.name ?? id}</h3>
        {open && <Tag tone="warn">{t('open')}</Tag>}
      </div>
      {outline && (
        <p className="hint">
          {t('requested', {
            day: day(outline.time),
            host: new URL(outline.origin).host,
            reference: id,
          })}
        </p>
      )}
      {!isReadable && <p>{t('unreadable')}</p>}
      {repeat && (
        <a href={`/cases#${repeat.entry.id}`}>
          {t('sentAgain', { day: day(repeat.statement.time) })}
        </a>
      )}
      <Actions>
        {open && (
          <Button look="primary" onClick={() => sendAgain(statement)}>
            {t('again')}
          </Button>
        )}
        {evidence && toggle('verify')}
        {evidence && isReadable && toggle('complain')}
        {caseKey && toggle('saved')}
      </Actions>
      {tool === 'saved' && <OpenSaved caseKey={caseKey} />}
      {tool === 'verify' && evidence && (
        <>
          <Button look="link" onClick={() => download(`evidence-${id}.zip`, evidence)}>
            {t('saveEvidence')}
          </Button>
          <Verifier given={{}} first={{ name: `evidence-${id}.zip`, bytes: evidence }} />
        </>
      )}
      {tool === 'complain' && evidence && (
        <ArchivedComplaint moved={moved} evidence={evidence} instance={instance} />
      )}
    </li>
  );
}

function ArchivedComplaint({ moved, evidence, instance }: Props & { evidence: Bytes }): ReactNode {
  const t = useTranslations('ownData.moved');
  const { time } = useFormats();
  const { value: archived, error } = useLoaded(
    useCallback(() => openArchived({ ...moved, evidence }, instance), [moved, evidence, instance]),
  );
  if (!archived)
    return error === undefined ? <Waiting>{t('checking')}</Waiting> : <ErrorNotice error={error} />;
  return (
    <>
      <Notice>{t('provenUntil', { time: time(archived.asOf) })}</Notice>
      <ComplaintSteps
        statement={archived.statement}
        possible={archived.grounds}
        hasToken={moved.idToken !== undefined}
        hasManifests={archived.hasManifests}
        build={(complaint) => archived.complain(complaint, pageFonts)}
        logging={(authority, onFiled) => (
          <LogFiling caseId={moved.id} authority={authority} onFiled={onFiled} />
        )}
      />
    </>
  );
}

/**
 * Records that a complaint was filed. An imported case's chain takes no more events, so the filing
 * goes into the person's log, if they have a vault on this instance.
 */
function LogFiling({
  caseId,
  authority,
  onFiled,
}: {
  caseId: string;
  authority: Authority;
  onFiled: () => void;
}): ReactNode {
  const t = useTranslations('ownData.moved');
  const { value: vault } = useLoaded(resumeVault);
  const [logged, setLogged] = useState(false);
  const { busy, error, run } = useAction();
  if (!vault) return null;
  const log = async (): Promise<void> => {
    await vault.log({ type: 'complaint', case: caseId, party: authorityParty(authority) });
    setLogged(true);
    onFiled();
  };
  return (
    <Card>
      <ErrorNotice error={error} />
      <p role="status">{t(logged ? 'logged' : 'logLead')}</p>
      {!logged && (
        <Button busy={busy} onClick={() => run(log)}>
          {t('log')}
        </Button>
      )}
    </Card>
  );
}
