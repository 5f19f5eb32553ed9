import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { readRows, type Filter, type Place } from '../../client/store/paging';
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
  // Where the presses so far lead, so that quick ones add up.
  const heading = useRef<Promise<Place> | undefined>(undefined);
  const stored = useMessage(id);
  // One that is replaced or removed while it is being read stays on screen.
  const shown = useRef<Row | undefined>(undefined);
  const row = (shown.current = stored ?? shown.current);

  if (!row) {
    return <Screen title={APP_NAME}>{stored === null && <p class="prose">{app.t('messageGone')}</p>}</Screen>;
  }

  function step(from: Place, toward: 'older' | 'newer'): Promise<Place> {
    return readRows(app.client.db, filter, { from, toward, count: 1 }).then((rows) => {
      const next = rows[0];
      if (!next) return from;
      pressing.current = undefined;
      setId(next.id);
      if (onMove) onMove(next);
      return next;
    });
  }
  const move = (toward: 'older' | 'newer'): void => {
    const from = heading.current || Promise.resolve(row);
    heading.current = from.then((place) => step(place, toward)).catch(() => from);
  };
  return <Reader key={row.id} row={row} press={pressing.current} move={move} />;
}
