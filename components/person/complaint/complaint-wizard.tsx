import { useTranslations } from 'next-intl';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { pageFonts } from '@/lib/browser/instance';
import {
  buildComplaint,
  type ComplaintFiles,
  type Disclosure,
} from '@/lib/client/person/case/complaint';
import { type Authority, authorityById } from '@/lib/core/complaint/authorities';
import { type Complaint, groundText } from '@/lib/core/complaint/complaint-text';
import { type Ground, type GroundName, groundsOf } from '@/lib/core/complaint/grounds';
import { readOwnWords, readPostalAddress } from '@/lib/core/complaint/own-words';
import { ensure } from '@/lib/core/errors';
import type { Statement } from '@/lib/core/request/statement';
import { firstLanguage, type Language } from '@/lib/core/text/language';
import { Actions, Button } from '../../ui/button';
import { Choice, Fieldset, Form, Select, TextArea } from '../../ui/fields';
import { takeFocus } from '../../ui/focus';
import { LanguageOptions } from '../../ui/language-options';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useDraft } from '../../ui/use-draft';
import { useTexts } from '../../ui/use-texts';
import type { CaseProps } from '../case/case-props';
import { authorityIdOf, AuthorityQuestion, type Chosen } from './authority-question';
import { Filing, NoteFiling } from './filing';

type Step = 'grounds' | 'authority' | 'file';

interface Draft extends Chosen {
  readonly step: Step;
  /** The grounds that the person has ticked or unticked. The others keep their proposed state. */
  readonly ticked: Partial<Record<GroundName, boolean>>;
  readonly account: string;
  readonly address: string;
  readonly manifests: boolean;
  readonly idToken: boolean;
  readonly language: Language;
}

export function ComplaintWizard(props: CaseProps): ReactNode {
  const { own, instance, record } = props;
  const build: Props['build'] = async (complaint) => {
    const files = await buildComplaint(own, instance, complaint, pageFonts);
    // Remember the day on which the complaint was first made, which is the earliest possible filing
    // date. Ignore a failure, because a full vault must not block the complaint.
    if (!own.noted.complaintMade)
      await own.note((noted) => void (noted.complaintMade ??= files.day)).catch(() => undefined);
    return files;
  };
  return (
    <ComplaintSteps
      statement={own.statement}
      possible={groundsOf(record.state)}
      hasToken={own.entry.idToken !== undefined}
      hasManifests={record.deliveries.length > 0}
      build={build}
      logging={(authority, onFiled) => (
        <NoteFiling {...props} authority={authority} onFiled={onFiled} />
      )}
    />
  );
}

interface Props {
  readonly statement: Statement;
  readonly possible: readonly Ground[];
  readonly hasToken: boolean;
  readonly hasManifests: boolean;
  readonly build: (complaint: Complaint & Disclosure) => Promise<ComplaintFiles>;
  /** Renders the form that records that the complaint was filed. */
  readonly logging: (authority: Authority, onFiled: () => void) => ReactNode;
}

/** The steps of the complaint wizard, for a case on this instance or one from a backup. */
export function ComplaintSteps({
  statement,
  possible,
  hasToken,
  hasManifests,
  build,
  logging,
}: Props): ReactNode {
  const t = useTranslations('complaint');
  const texts = useTexts();
  const initial: Draft = {
    connection: 'residence',
    authorities: {},
    step: 'grounds',
    ticked: {},
    account: '',
    address: statement.person.postalAddress.join('\n'),
    manifests: false,
    idToken: false,
    language: texts.language,
  };
  const [draft, edit, discard] = useDraft(`complaint.${statement.case}`, initial);
  const [made, setMade] = useState<{ files: ComplaintFiles; authority: Authority }>();
  const { busy, error, run } = useAction();

  const grounds = possible.filter(({ name, shown }) => draft.ticked[name] ?? shown);
  const authority = authorityById(authorityIdOf(draft, statement.controller.country));
  // The last step is shown only while the complaint's files are in memory.
  const step = made ? 'file' : draft.step === 'grounds' ? 'grounds' : 'authority';
  const setStep = (next: Step): void => {
    if (next !== 'file') setMade(undefined);
    edit({ step: next });
  };

  const advance = async (): Promise<void> => {
    ensure(grounds.length > 0, 'grounds-missing');
    const ownWords = readOwnWords(draft.account);
    if (step === 'authority') {
      ensure(authority, 'authority-missing');
      const postalAddress = readPostalAddress(draft.address);
      const files = await build({ ...draft, authority, grounds, ownWords, postalAddress });
      setMade({ files, authority });
    }
    setStep(step === 'grounds' ? 'authority' : 'file');
  };
  // After a reload, the complaint is made again from the same answers.
  const resume = useEffectEvent(() => {
    if (draft.step === 'file') run(advance);
  });
  useEffect(() => resume(), []);
  if (possible.length === 0) return <Notice>{t('noGrounds')}</Notice>;

  const back = (target: Step): ReactNode => (
    <Button look="link" onClick={() => setStep(target)}>
      {t('back')}
    </Button>
  );

  return (
    <div className="stack" key={step}>
      <h2 tabIndex={-1} ref={step === 'grounds' ? undefined : takeFocus}>
        {t(`steps.${step}`)}
      </h2>
      {made ? (
        <>
          <Filing statement={statement} {...made} />
          {logging(made.authority, discard)}
          {back('authority')}
        </>
      ) : (
        <Form onSubmit={() => run(advance)}>
          <ErrorNotice error={error} />
          {step === 'grounds' ? (
            <>
              <Fieldset id="grounds" label={t('grounds')} hint={t('groundsHint')}>
                {possible.map((ground) => {
                  const { title, text } = groundText(ground, texts);
                  const tick = (on: boolean): void =>
                    edit({ ticked: { ...draft.ticked, [ground.name]: on } });
                  return (
                    <Choice
                      key={ground.name}
                      label={<strong>{title}</strong>}
                      hint={`${t('quoted', { text })} ${t(ground.shown ? 'shown' : 'asserted')}`}
                      checked={grounds.includes(ground)}
                      onChange={tick}
                    />
                  );
                })}
              </Fieldset>
              <TextArea
                id="account"
                rows={5}
                label={t('account')}
                hint={t('accountHint')}
                value={draft.account}
                onChange={(typed) => edit({ account: typed })}
              />
              {hasToken && (
                <Choice
                  label={t('idToken')}
                  hint={t('idTokenHint')}
                  checked={draft.idToken}
                  onChange={(idToken) => edit({ idToken })}
                />
              )}
              {hasManifests && (
                <Choice
                  label={t('manifests')}
                  hint={t('manifestsHint')}
                  checked={draft.manifests}
                  onChange={(manifests) => edit({ manifests })}
                />
              )}
            </>
          ) : (
            <>
              <AuthorityQuestion {...draft} seat={statement.controller.country} edit={edit} />
              <Select
                id="language"
                className="narrow"
                label={t('language')}
                hint={t('languageHint')}
                value={draft.language}
                onChange={(code) => edit({ language: firstLanguage(code) })}
              >
                <LanguageOptions />
              </Select>
              <TextArea
                id="address"
                label={t('address')}
                hint={t('addressHint')}
                autoComplete="street-address"
                value={draft.address}
                onChange={(address) => edit({ address })}
              />
            </>
          )}
          <Actions>
            <Button type="submit" look="primary" busy={busy}>
              {t(step === 'grounds' ? 'continue' : 'make')}
            </Button>
            {step !== 'grounds' && back('grounds')}
          </Actions>
          {busy && step !== 'grounds' && <Waiting>{t('working')}</Waiting>}
        </Form>
      )}
    </div>
  );
}
