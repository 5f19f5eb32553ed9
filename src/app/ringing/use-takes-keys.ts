import { useLayoutEffect, useState } from 'preact/hooks';

export const DEAF_MS = 800;

/**
 * Is false for a dialog's first moment. A press that was meant for the screen underneath must not answer an alert,
 * least of all for the whole team.
 */
export function useTakesKeys(): boolean {
  const [takesKeys, setTakesKeys] = useState(false);
  useLayoutEffect(() => {
    const timer = setTimeout(() => setTakesKeys(true), DEAF_MS);
    return () => clearTimeout(timer);
  }, []);
  return takesKeys;
}
