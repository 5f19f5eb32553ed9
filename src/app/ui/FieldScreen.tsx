import './FieldScreen.css';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApp } from '../context';
import { Screen } from './Screen';
import type { KeyProps } from './SoftKeys';

interface Props extends Pick<KeyProps, 'end'> {
  title: string;
  label: string;
  /** `tel` makes the keypad type digits at once. */
  type: 'tel' | 'url' | 'search';
  initial?: string;
  hint?: string;
  isFirst?: boolean;
  submitLabel: string;
  /** Gives the error to show, if there is one. */
  submit(value: string): string | void | Promise<string | void>;
}

/** A screen with one text field. */
export function FieldScreen(props: Props): VNode {
  const { title, label, type, initial = '', hint, isFirst, end } = props;
  const app = useApp();
  const [value, setValue] = useState(initial);
  const [error, setError] = useState<string | void>(undefined);
  const [busy, setBusy] = useState(false);

  function submit(): void {
    if (busy) return;
    setBusy(true);
    void Promise.resolve(props.submit(value.trim())).then((failure) => {
      setError(failure);
      setBusy(false);
    });
  }

  function back(event: KeyboardEvent): unknown {
    if (!value) return !isFirst && app.back();
    // The field deletes for Backspace by itself, at the caret.
    return event.key !== 'Backspace' && setValue(value.slice(0, -1));
  }

  const start = !isFirst && { label: app.t('cancel'), run: () => app.back() };
  const center = { label: props.submitLabel, run: submit };
  return (
    <Screen title={title} start={start} center={center} end={end} keys={{ back }}>
      <div class="prose">
        <label for="field">{label}</label>
        <input
          id="field"
          class={`field ${type}`}
          type={type}
          dir={type === 'search' ? 'auto' : 'ltr'}
          tabIndex={0}
          autocomplete="off"
          aria-describedby="field-note"
          aria-invalid={!!error}
          value={value}
          onInput={(event) => {
            setValue(event.currentTarget.value);
            setError(undefined);
          }}
        />
        <p id="field-note" role="status" class={error && !busy ? 'error' : 'faint'}>
          {busy ? app.t('working') : error || hint}
        </p>
      </div>
    </Screen>
  );
}
