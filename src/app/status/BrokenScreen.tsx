import type { VNode } from 'preact';
import type { ProblemCode } from '../../client/problem';
import { APP_NAME } from '../../message/notice';
import { useApp } from '../context';
import { Screen } from '../ui/Screen';

/** The database cannot be read. Nothing here offers to reset it: what it holds may still be whole. */
export function BrokenScreen({ problem }: { problem: ProblemCode }): VNode {
  const { session, t } = useApp();
  return (
    <Screen title={APP_NAME} isFirst center={{ label: t('retry'), run: session.refresh }}>
      <div class="prose" role="alert">
        <p class="primary error">{t(`problem.${problem}`)}</p>
        <p>{t(`remedy.${problem}`)}</p>
      </div>
    </Screen>
  );
}
