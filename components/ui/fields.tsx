import type { ComponentProps, ReactNode } from 'react';

interface FieldProps {
  readonly id: string;
  readonly label: ReactNode;
  readonly hint?: ReactNode;
  readonly error?: string;
}

interface Valued {
  readonly value: string;
  readonly onChange: (value: string) => void;
}

type Props<Tag extends 'input' | 'textarea' | 'select'> = FieldProps &
  Valued &
  Omit<ComponentProps<Tag>, keyof Valued>;

function Field({
  id,
  label,
  hint,
  error,
  children,
}: FieldProps & { children: ReactNode }): ReactNode {
  return (
    <div className={error ? 'field invalid' : 'field'}>
      <label htmlFor={id}>{label}</label>
      <Explanation id={id} hint={hint} error={error} />
      {children}
    </div>
  );
}

const Explanation = ({ id, hint, error }: Omit<FieldProps, 'label'>): ReactNode => (
  <div id={`${id}-about`}>
    {hint && <p className="hint">{hint}</p>}
    {error && <p className="field-error">{error}</p>}
  </div>
);

const control = ({ id, error }: FieldProps, onChange: Valued['onChange']) => ({
  id,
  'aria-describedby': `${id}-about`,
  'aria-invalid': Boolean(error),
  onChange: (event: { target: { value: string } }) => onChange(event.target.value),
});

// Spell-checking is off in every field, because some browsers send the text to their vendor.

export function TextField({
  id,
  label,
  hint,
  error,
  onChange,
  ...rest
}: Props<'input'>): ReactNode {
  const field = { id, label, hint, error };
  return (
    <Field {...field}>
      <input type="text" dir="auto" spellCheck={false} {...control(field, onChange)} {...rest} />
    </Field>
  );
}

export function TextArea({
  id,
  label,
  hint,
  error,
  onChange,
  ...rest
}: Props<'textarea'>): ReactNode {
  const field = { id, label, hint, error };
  return (
    <Field {...field}>
      <textarea rows={3} dir="auto" spellCheck={false} {...control(field, onChange)} {...rest} />
    </Field>
  );
}

export function Select({ id, label, hint, error, onChange, ...rest }: Props<'select'>): ReactNode {
  const field = { id, label, hint, error };
  return (
    <Field {...field}>
      <select {...control(field, onChange)} {...rest} />
    </Field>
  );
}

export function Fieldset({
  id,
  label,
  hint,
  error,
  children,
}: FieldProps & { children: ReactNode }): ReactNode {
  return (
    <fieldset
      id={id}
      tabIndex={-1}
      className={error ? 'field invalid' : 'field'}
      aria-describedby={`${id}-about`}
    >
      <legend>{label}</legend>
      <Explanation id={id} hint={hint} error={error} />
      {children}
    </fieldset>
  );
}

interface ChoiceProps {
  readonly label: ReactNode;
  readonly hint?: ReactNode;
  /** With a group it is a radio button, without one a checkbox. */
  readonly group?: string;
  readonly checked: boolean;
  readonly onChange: (checked: boolean) => void;
}

export function Choice({ label, hint, group, checked, onChange }: ChoiceProps): ReactNode {
  return (
    <label className="choice">
      <input
        type={group ? 'radio' : 'checkbox'}
        name={group}
        checked={checked}
        onChange={(event) => onChange(event.target.checked)}
      />
      <span>
        {label}
        {hint && <span className="hint">{hint}</span>}
      </span>
    </label>
  );
}

/** A form that never submits natively, so that nothing typed can end up in a URL. */
export function Form({
  onSubmit,
  children,
}: {
  onSubmit: () => void;
  children: ReactNode;
}): ReactNode {
  return (
    <form
      className="stack"
      method="post"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}

/** Returns `chosen` with `item` added (if `on`) or removed, in the order of `all`. */
export const toggled = <T,>(all: readonly T[], chosen: readonly T[], item: T, on: boolean): T[] =>
  all.filter((candidate) => (candidate === item ? on : chosen.includes(candidate)));
