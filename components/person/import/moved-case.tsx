import { useRouter } from 'next/navigation';
import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import { download } from '@/lib/browser/download';
import { pageFonts } from '@/lib/browser/instance';
import { resumeVault } from '@/lib/browser/session';
import { openArchived } from '@/lib/client/person/case/archived-case';
import { casesIn } from '@/lib/client/person/case/own-case';
import type { Vault } from '@/lib/client/person/vault/vault';
import type { InstanceDescription } from '@/lib/core/api/instance';
import type { Bytes } from '@/lib/core/bytes';
import type { Authority } from '@/lib/core/complaint/authorities';
import { dayIn } from '@/lib/core/deadline/day';
import { authorityParty } from '@/lib/core/log/entry';
import { type ExportedCase, statementOf } from '@/lib/core/log/migration';
import { draftOf } from '@/lib/core/request/draft';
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

/** A request that was made elsewhere. What can be done depends on whether its key and its evidence are at hand. */
export function MovedCaseRow({ moved, instance, vault }: Props & { vault?: Vault }): ReactNode {
  const t = useTranslations('ownData.moved');
  const { day } = useFormats();
  const router = useRouter();
  const [tool, setTool] = useState<'verify' | 'saved' | 'complain'>();
  const statement = statementOf(moved);
  const { id, evidence, caseKey } = moved;
  const repeat =
    vault &&
    casesIn(vault).find((own) => own.statement.follows?.case === (statement.follows?.case ?? id));
  const open = moved.open && !repeat;

  const sendAgain = (): void => {
    const follows = statement.follows ?? {
      case: id,
      origin: statement.origin,
      day: dayIn(statement.controller.country, new Date(statement.time)),
    };
    // A receiver's inbox was on the first site too.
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
        <h3 className="as-typed party-name">{statement.controller.name}</h3>
        {open && <Tag tone="warn">{t('open')}</Tag>}
      </div>
      <p className="hint">
        {t('requested', {
          day: day(statement.time),
          host: new URL(statement.origin).host,
          reference: id,
        })}
      </p>
      {repeat && (
        <a href={`/cases#${repeat.entry.id}`}>
          {t('sentAgain', { day: day(repeat.statement.time) })}
        </a>
      )}
      <Actions>
        {open && (
          <Button look="primary" onClick={sendAgain}>
            {t('again')}
          </Button>
        )}
        {evidence && toggle('verify')}
        {evidence && toggle('complain')}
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
        statement={statementOf(moved)}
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

/** Its chain is closed, so the filing goes into the log, if the person has one here. */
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
