import './InboxScreen.css';
import type { VNode } from 'preact';
import { useContext, useLayoutEffect, useMemo, useReducer, useRef, useState } from 'preact/hooks';
import { Layer, useApp } from '../context';
import { MessageScreen } from '../reader/MessageScreen';
import { statusCommand } from '../status/StatusScreen';
import { wrap } from '../ui/keys';
import { optionsKey } from '../ui/Menu';
import { Screen } from '../ui/Screen';
import { inboxCommands, searchCommand, undoCommand } from './commands';
import { MessageRow } from './MessageRow';
import { RowWindow } from './row-window';
import { Tabs, topicsOf } from './Tabs';
import { warningFor } from './warning';

/** The inbox, or with `search` the messages that match. */
export function InboxScreen({ isFirst, search }: { isFirst?: boolean; search?: string }): VNode {
  const app = useApp();
  const { client, session, state, t } = app;
  const paused = useContext(Layer) === 'hidden' && !!search;
  const topics = search ? [] : topicsOf(state);
  const [chosen, setTopic] = useState<string | undefined>(undefined);
  // With one topic there is nothing to switch between.
  const tabs = topics.length > 1 ? [undefined, ...topics] : [undefined];
  const topic = tabs.includes(chosen) ? chosen : undefined;
  const filter = { topic, search };

  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const launch = useRef(isFirst ? session.firstRows : undefined);
  const list = useMemo(() => new RowWindow(client.db, filter, () => redraw(0), launch.current), [topic]);
  // A search reads the whole inbox, so it is not repeated while it is covered, or for every change of state.
  useLayoutEffect(() => {
    if (!launch.current && !paused) list.loadQuietly();
    launch.current = undefined;
  }, [list, paused, search ? JSON.stringify(state.counts) : state]);

  const row = list.focused();
  const warning = search ? undefined : warningFor(app);
  const switchTab = (step: number) => () => setTopic(tabs[wrap(tabs.indexOf(topic) + step, tabs.length)]);
  const openRow = row && {
    label: t('open'),
    run: () => app.open(<MessageScreen id={row.id} filter={filter} onMove={(to) => list.loadQuietly(to)} />),
  };
  const title = search ? t('results', { search }) : t('inbox');

  return (
    <Screen
      title={title}
      isFirst={isFirst}
      above={
        <>
          {tabs.length > 1 && <Tabs tabs={tabs} topic={topic} />}
          {warning && (
            <p class="warning" role="alert">
              {warning.text}
            </p>
          )}
        </>
      }
      start={
        (app.offersUndo && undoCommand(app)) || warning?.command || (!search && row && searchCommand(app))
      }
      windowed={!!row}
      center={openRow ?? (!search && list.current && statusCommand(app))}
      end={optionsKey(app, () => inboxCommands(app, filter, row))}
      keys={{
        previous: switchTab(-1),
        next: switchTab(1),
        ...((row || !list.current) && { up: () => list.move(-1), down: () => list.move(1) }),
      }}
    >
      {row ? (
        <div role="listbox" aria-label={title}>
          {list.current?.rows.map((each) => (
            <MessageRow key={each.id} row={each} focused={each === row} t={t} />
          ))}
        </div>
      ) : (
        list.current && (
          <div class="prose empty">
            <p class="primary">{t(search ? 'noResults' : 'noMessages')}</p>
            {!search && (
              <p class="faint">
                {topics.length ? t('emptyTopics', { topics: topic ?? topics.join(', ') }) : t('emptyHint')}
              </p>
            )}
          </div>
        )
      )}
    </Screen>
  );
}
