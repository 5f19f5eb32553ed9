import type { Change } from './engine';

/** Like an EventEmitter, but removing one of 100,000 listeners takes constant time. */
export class Changes {
  private readonly listeners = new Map<Change, Set<() => void>>();

  /** Calls the listener on any of these changes, and on `everything`. Returns the way to stop. */
  on(changes: Change[], listener: () => void): () => void {
    const all: Change[] = ['everything', ...changes];
    for (const change of all)
      this.listeners.set(change, (this.listeners.get(change) ?? new Set()).add(listener));
    return () => {
      for (const change of all) {
        const listeners = this.listeners.get(change);
        listeners?.delete(listener);
        if (!listeners?.size) this.listeners.delete(change);
      }
    };
  }

  emit(change: Change): void {
    for (const listener of this.listeners.get(change) ?? []) listener();
  }
}
