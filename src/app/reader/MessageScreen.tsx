import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { getRows, type Filter, type Place } from '../../client/store/paging';
import type { Row } from '../../client/store/schema';
import { APP_NAME } from '../../message/notice';
import { useApp } from '../context';
import { Screen } from '../ui/Screen';
import { Reader } from './Reader';
import { useMessage } from './use-message';

interface Props {
  id: string;
  /** The id of a button that was pressed on the notification. */
  press?: string;
  /** The list that Left and Right move through. */
  filter?: Filter;
  onMove?: (to: Place) => void;
}

/** Finds the message to read, and its neighbours. */
export function MessageScreen({ id: first, press, filter = {}, onMove }: Props): VNode {
  const app = useApp();
  const [id, setId] = useState(first);
  const pressing = useRef(press);
  const stored = useMessage(id);
  // One that is replaced or removed while it is being read stays on screen.
  const shown = useRef<Row | undefined>(undefined);
  const row = (shown.current = stored ?? shown.current);

  if (!row) {
    return <Screen title={APP_NAME}>{stored === null && <p class="prose">{app.t('messageGone')}</p>}</Screen>;
  }

  async function move(toward: 'older' | 'newer'): Promise<void> {
    const [next] = await app.client.db.read((stores) =>
      getRows(stores, filter, { from: row, toward, count: 1 }),
    );
    if (!next) return;
    pressing.current = undefined;
    setId(next.id);
    onMove?.(next);
  }
  return (
    <Reader key={row.id} row={row} press={pressing.current} move={(toward) => app.attempt(move(toward))} />
  );
}
