import './SoftKeys.css';
import type { VNode } from 'preact';
import { useKeys, type KeyHandlers } from './keys';

export interface Command {
  label: string;
  run(): unknown;
}

export interface KeyProps {
  start?: Command | false;
  center?: Command | false;
  end?: Command | false;
  /** The keys that have no label. */
  keys?: KeyHandlers;
}

const SOFT_KEYS = ['start', 'center', 'end'] as const;

/** The soft-key bar. Whichever one is on screen has the keypad. */
export function SoftKeys(props: KeyProps): VNode {
  const handlers = { ...props.keys };
  const labels = SOFT_KEYS.map((name) => {
    const command = props[name];
    if (!command) return <span class={name} />;
    const run = (handlers[name] = () => void command.run());
    return (
      <button class={`${name} one-line`} dir="auto" tabIndex={-1} onClick={run}>
        {command.label}
      </button>
    );
  });
  useKeys(handlers);
  return <div class="soft-keys">{labels}</div>;
}
