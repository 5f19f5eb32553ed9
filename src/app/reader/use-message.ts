import { useLayoutEffect, useState } from 'preact/hooks';
import { readRow } from '../../client/store/paging';
import type { Row } from '../../client/store/schema';
import { useApp } from '../context';

/** The message as it is stored now: undefined until that is known, and null if it is not there. */
export function useMessage(id: string | undefined): Row | null | undefined {
  const { client, state } = useApp();
  const [row, setRow] = useState<Row | null | undefined>(undefined);
  useLayoutEffect(() => {
    let wanted = true;
    const show = (found?: Row): unknown => wanted && setRow(found ?? null);
    if (id) readRow(client.db, id).then(show, () => show());
    return () => (wanted = false);
  }, [id, state]);
  return row;
}
