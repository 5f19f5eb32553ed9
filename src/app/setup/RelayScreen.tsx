import type { VNode } from 'preact';
import { changeSettings } from '../../client/edits';
import { codeOf } from '../../client/problem';
import { useApp, type AppContext } from '../context';
import { settingsCommand } from '../settings/SettingsScreen';
import { FieldScreen } from '../ui/FieldScreen';
import { readRelayAddress } from './relay-address';

/** The relay to pair with: the packaged one, or else the one that the owner typed. */
export function relayOf({ session, state }: AppContext): string {
  const { relay } = session.config;
  return (relay && readRelayAddress(new URL(relay, location.href).href)) || state.settings.relay;
}

export function RelayScreen({ isFirst }: { isFirst?: boolean }): VNode {
  const app = useApp();
  const { t } = app;
  function submit(typed: string): string | Promise<string | void> {
    const relay = readRelayAddress(typed);
    if (!relay) return t('badAddress');
    return changeSettings(app.client, { relay }).then(
      () => (isFirst ? undefined : app.back()),
      (error: unknown) => t(`problem.${codeOf(error)}`),
    );
  }
  return (
    <FieldScreen
      title={t('relay')}
      label={t('relayAddress')}
      hint={t('relayHint')}
      type="url"
      initial={app.state.settings.relay}
      isFirst={isFirst}

      end={isFirst && settingsCommand(app)}
      submitLabel={t('save')}
      submit={submit}
    />
  );
}
