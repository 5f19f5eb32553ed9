import './ListScreen.css';
import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { useApp } from '../context';
import { Screen } from './Screen';
import type { KeyProps } from './SoftKeys';
import { useSelection } from './use-selection';

export interface Item {
  label: string;
  value?: string;
  run?(): unknown;
}

interface Props extends KeyProps {
  title: string;
  items: Item[];
  /** Whenever this changes, the focus goes to the first item. */
  news?: unknown;
}

export function ListScreen({ title, items, news, center, ...softKeys }: Props): VNode {
  const { t } = useApp();
  const { index, select, area, keys } = useSelection(items.length);
  useLayoutEffect(() => select(0), [news]);
  const item = items[index];
  const selectKey = item?.run && { label: t('select'), run: () => item.run?.() };
  return (
    <Screen title={title} areaRef={area} keys={keys} center={center ?? selectKey} {...softKeys}>
      <div role="listbox" aria-label={title}>
        {items.map(({ label, value }, at) => (
          <div
            class="item choice"
            role="option"
            aria-selected={at === index}
            tabIndex={at === index ? 0 : -1}
          >
            <p class="primary">{label}</p>
            {value && (
              <p class="faint">
                <bdi>{value}</bdi>
              </p>
            )}
          </div>
        ))}
      </div>
    </Screen>
  );
}
