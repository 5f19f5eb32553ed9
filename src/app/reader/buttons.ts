import { setRead } from '../../client/edits';
import { nameOf } from '../../client/problem';
import type { Row } from '../../client/store/schema';
import type { Button } from '../../message/message';
import { callButton } from '../../platform/page/request';
import type { AppContext } from '../context';

export function openLink(app: AppContext, url: string): void {
  app.platform.openLink(url).catch((error: unknown) => {
    // Leaving the other app with Back also rejects, and is no failure.
    if (/NO_PROVIDER|NotFound|ReferenceError/i.test(`${nameOf(error)} ${String(error)}`))
      app.toast({ text: app.t('cannotOpen') });
  });
}

/** Does what a sender's button says, and shows how it went. */
export function pressButton(app: AppContext, row: Row, button: Button): void {
  const { title, url } = button;
  function finish(): void {
    if (button.clear) app.attempt(setRead(app.client, row.id, true));
  }
  function tell(status: number): void {
    const done = status >= 200 && status < 300;
    app.toast({
      title,
      text: app.t(done ? 'buttonDone' : status ? 'buttonFailed' : 'buttonNoAnswer', { status }),
    });
    if (done) finish();
  }
  if (button.type === 'http') {
    app.toast({ title, text: app.t('working') });
    callButton(button).then(tell, () => tell(0));
  } else if (url) {
    openLink(app, url);
    finish();
  }
}
