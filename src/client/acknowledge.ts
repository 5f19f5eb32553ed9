import type { Client } from './client';
import { edit } from './edits';
import { codeOf } from './problem';
import { callRelay } from './server';
import { readState } from './store/state';
import { sync } from './sync';

function record(client: Client, id: string): Promise<void> {
  return edit(client, function* (inbox) {
    const row = yield* inbox.get(id);
    const owesAcknowledgement = row?.partial;
    inbox.remember(id, { ...(yield* inbox.recall(id)), acknowledged: true, owesAcknowledgement });
    if (row) inbox.put({ ...row, unread: 0, acknowledged: true }, row);
    if (!owesAcknowledgement) inbox.report({ id, state: 'acknowledged' });
  });
}

/** With storage full or broken there is no outbox, but the ringing must still stop. */
async function tellRelay(client: Client, id: string): Promise<void> {
  const { link } = await readState(client.db);
  if (link.kind !== 'relay') return;
  await callRelay(client, link, 'POST', 'device/receipts', {
    body: { receipts: [{ id, state: 'acknowledged' }] },
  });
}

/** Stops a message from ringing, here and on the other phones. Resolves once the relay was told or could not be. */
export async function acknowledge(client: Client, id: string): Promise<void> {
  await record(client, id).then(
    () => sync(client),
    () => tellRelay(client, id).catch(codeOf),
  );
}
