import type { VNode } from 'preact';
import { catchUp } from '../../client/catch-up';
import { pair, linkToBackend } from '../../client/pairing';
import { codeOf } from '../../client/problem';
import { APP_NAME } from '../../message/notice';
import { useApp, type AppContext } from '../context';
import { InboxScreen } from '../inbox/InboxScreen';
import { settingsCommand } from '../settings/SettingsScreen';
import { statusCommand } from '../status/StatusScreen';
import { advice } from '../status/trouble';
import { FieldScreen } from '../ui/FieldScreen';
import { optionsKey } from '../ui/Menu';
import { Screen } from '../ui/Screen';
import type { Command } from '../ui/SoftKeys';
import { relayOf, RelayScreen } from './RelayScreen';

/** From the link that `npm start` prints. */
function codeInAddress(): string | undefined {
  return /[#?&]code=(\d+)/.exec(location.href)?.[1];
}

/** Asks for permission within the key press, but does not wait for it: sync needs none. */
function connect({ client, platform }: AppContext, linking: Promise<void>): Promise<void> {
  const asking = platform.askPermission();
  return linking.then(() => void asking.then(() => catchUp(client)));
}

function setupOptions(app: AppContext): Command {
  const { session, state, t } = app;
  const { relay, subscriptionUrl } = session.config;
  return optionsKey(app, () => [
    !relay && !subscriptionUrl && { label: t('relayAddress'), run: () => app.open(<RelayScreen />) },
    state.counts.length > 0 && { label: t('inbox'), run: () => app.open(<InboxScreen />) },
    statusCommand(app),
    settingsCommand(app),
  ]);
}

function PairScreen({ relay }: { relay: string }): VNode {
  const app = useApp();
  const { client, state, t } = app;
  function submit(typed: string): string | Promise<string | void> {
    const code = typed.replace(/[\s-]/g, '');
    if (!/^\d{8}$/.test(code)) return t('codeLength');
    return connect(app, pair(client, relay, code)).then(
      () => {
        if (codeInAddress()) history.replaceState(null, '', location.pathname);
      },
      (error: unknown) => advice(t, codeOf(error)),
    );
  }
  const removed = state.link.kind === 'ended' && state.link.byRelay;
  return (
    <FieldScreen
      title={APP_NAME}
      label={t('code')}
      hint={removed ? t('unpaired') : t('codeHint', { relay: relay.replace(/^\w+:\/\//, '') })}
      type="tel"
      initial={codeInAddress()}
      isFirst
      end={setupOptions(app)}
      submitLabel={t('pair')}
      submit={submit}
    />
  );
}

function SubscribeScreen({ url }: { url: string }): VNode {
  const app = useApp();
  const { client, session, t } = app;
  const run = (): void => app.attempt(connect(app, linkToBackend(client, url, session.config.vapidKey)));
  return (
    <Screen title={APP_NAME} isFirst center={{ label: t('subscribe'), run }} end={setupOptions(app)}>
      <p class="prose primary">{t('subscribeHint', { server: new URL(url).host })}</p>
    </Screen>
  );
}

/** The first screen of a phone that nobody sends to yet. */
export function SetupScreen(): VNode {
  const app = useApp();
  const { subscriptionUrl } = app.session.config;
  if (subscriptionUrl) return <SubscribeScreen url={subscriptionUrl} />;
  const relay = relayOf(app);
  return relay ? <PairScreen relay={relay} /> : <RelayScreen isFirst />;
}
