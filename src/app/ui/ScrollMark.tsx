import './ScrollMark.css';
import type { RefObject, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

const MIN_HEIGHT = 12;

function place(mark: HTMLElement, { offsetTop, clientHeight, scrollHeight, scrollTop }: HTMLElement): void {
  const hidden = scrollHeight - clientHeight;
  const height = hidden > 1 ? Math.max(MIN_HEIGHT, (clientHeight * clientHeight) / scrollHeight) : 0;
  mark.style.height = `${height}px`;
  mark.style.top = `${offsetTop + (height && ((clientHeight - height) * scrollTop) / hidden)}px`;
}

/** Shows that an area holds more than fits: text that is cut between two lines looks whole. It is the area's sibling. */
export function ScrollMark({ area }: { area: RefObject<HTMLElement> }): VNode {
  const mark = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const view = area.current;
    if (!view) return undefined;
    const draw = (): unknown => mark.current && place(mark.current, view);
    draw();
    view.addEventListener('scroll', draw);
    return () => view.removeEventListener('scroll', draw);
  });
  return <div class="scroll-mark" ref={mark} />;
}
