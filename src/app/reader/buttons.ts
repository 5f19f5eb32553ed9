import { setRead } from '../../client/edits';
import { nameOf } from '../../client/problem';
import type { Row } from '../../client/store/schema';
import type { Button } from '../../message/message';
import { callButton } from '../../platform/page/request';
import type { AppContext } from '../context';

export function openLink({ platform, t, ...app }: AppContext, url: string): void {
  platform.openLink(url).catch((error: unknown) => {
    // Leaving the other app with Back also rejects, and is no failure.
    if (/NO_PROVIDER|NotFound|ReferenceError/i.test(`${nameOf(error)} ${String(error)}`))
      app.toast({ text: t('cannotOpen') });
  });
}

/** Does what a sender's button says, and shows how it went. */
export async function pressButton(app: AppContext, row: Row, button: Button): Promise<void> {
  const { t } = app;
  const { title, type, url } = button;
  if (type === 'view' && url) openLink(app, url);
  if (type === 'http') {
    app.toast({ title, text: t('working') });
    const status = await callButton(button).catch(() => 0);
    const done = status >= 200 && status < 300;
    app.toast({
      title,
      text: t(done ? 'buttonDone' : status ? 'buttonFailed' : 'buttonNoAnswer', { status }),
    });
    if (!done) return;
  }
  if (button.clear) await setRead(app.client, row.id, true);
}
