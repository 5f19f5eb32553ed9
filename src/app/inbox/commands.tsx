import { clearInbox, markAllRead, remove, restore, setRead } from '../../client/edits';
import type { Filter } from '../../client/store/paging';
import type { Row } from '../../client/store/schema';
import type { AppContext } from '../context';
import { settingsCommand } from '../settings/SettingsScreen';
import { statusCommand } from '../status/StatusScreen';
import { FieldScreen } from '../ui/FieldScreen';
import { Confirm } from '../ui/Sheet';
import type { Command } from '../ui/SoftKeys';
import { InboxScreen } from './InboxScreen';

export function searchCommand(app: AppContext): Command {
  const { t } = app;
  const label = t('search');
  function submit(search: string): void {
    app.back();
    if (search) app.open(<InboxScreen search={search} />);
  }
  const run = (): void =>
    app.open(
      <FieldScreen
        title={label}
        label={t('searchLabel')}
        type="search"
        submitLabel={label}
        submit={submit}
      />,
    );
  return { label, run };
}

/** Deletes at once, without asking, since it can be undone. */
export function deleteCommand(app: AppContext, { id }: Row): Command {
  function offerUndo(row?: Row): void {
    app.setDeleted(row);
    app.toast({ text: app.t('deleted'), offersUndo: true });
  }
  return { label: app.t('delete'), run: () => app.attempt(remove(app.client, id).then(offerUndo)) };
}

export function undoCommand(app: AppContext): Command | undefined {
  const { client, deleted, t } = app;
  function done(restored: boolean): void {
    app.setDeleted();
    app.toast({ text: t(restored ? 'restored' : 'messageGone') });
  }
  return deleted && { label: t('undo'), run: () => app.attempt(restore(client, deleted).then(done)) };
}

export function inboxCommands(
  app: AppContext,
  { topic, search }: Filter,
  row?: Row,
): (Command | false | undefined)[] {
  const { client, t } = app;
  const whole = !search && !!row;
  const clear = { label: t('clear'), run: () => app.attempt(clearInbox(client, topic)) };
  const question = topic === undefined ? t('clearAll') : t('clearTopic', { topic });
  const undo = undoCommand(app);
  return [
    row && {
      label: t(row.unread ? 'markRead' : 'markUnread'),
      run: () => app.attempt(setRead(client, row.id, !!row.unread)),
    },
    row && deleteCommand(app, row),
    undo && { ...undo, label: t('undoDelete') },
    whole && searchCommand(app),
    whole && { label: t('markAllRead'), run: () => app.attempt(markAllRead(client, topic)) },
    whole && { label: t('clear'), run: () => app.sheet(<Confirm text={question} command={clear} />) },
    statusCommand(app),
    settingsCommand(app),
  ];
}
