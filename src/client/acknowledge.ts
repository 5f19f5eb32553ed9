import { scheduleCheck } from './catch-up';
import type { Client } from './client';
import { closeNotices } from './notifications';
import { postReceipts } from './outbox';
import { codeOf } from './problem';
import { askRow, changeRow, recall, remember, report, writeInbox, type Inbox } from './store/inbox';
import { readState } from './store/state';
import { sync } from './sync';

/** Stops a message from ringing, here and on the other phones. Resolves once the relay was told or could not be. */
export function acknowledge(client: Client, id: string): Promise<unknown> {
  const receipt = { id, state: 'acknowledged' } as const;

  function record(inbox: Inbox): void {
    askRow(inbox, id, (row) => {
      const owesAcknowledgement = row && row.partial;
      recall(inbox, id, (memory) => remember(inbox, memory, { acknowledged: true, owesAcknowledgement }));
      if (row) changeRow(inbox, row, { unread: 0, acknowledged: true });
      if (!owesAcknowledgement) report(inbox, receipt);
    });
  }

  return writeInbox(client.db, record)
    .then<unknown, unknown>(
      (inbox) => {
        client.platform.announceChange();
        return Promise.all([closeNotices(client.platform, inbox.stale), sync(client)]);
      },
      // With storage full there is no outbox, but the ringing must still stop.
      () =>
        readState(client.db).then(
          ({ link }) => link.kind === 'relay' && postReceipts(client, link, [receipt]),
        ),
    )
    .catch(codeOf)
    .then(() => scheduleCheck(client));
}
