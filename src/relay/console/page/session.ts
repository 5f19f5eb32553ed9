import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';

const REFRESH_MS = 2000;

export interface Session {
  /** The relay's address as senders and phones should use it, without a final slash. */
  address: string;
  version: string;
  call<T>(method: string, path: string, body?: object): Promise<T>;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return useContext(SessionContext)!;
}

/** Rejects unless the token is an administrator's. `onRefused` hears when it is not, then or later. */
export async function openSession(token: string, onRefused: (cause: string) => void): Promise<Session> {
  if (!/^[!-~]+$/.test(token)) throw new Error('A token has only letters and digits.');
  // Relative, so that it also works behind a proxy that adds a path.
  const root = new URL('..', location.href).href;

  async function call<T>(method: string, path: string, body?: object): Promise<T> {
    const headers = { Authorization: `Bearer ${token}`, ...(body && { 'Content-Type': 'application/json' }) };
    const signal = AbortSignal.timeout(30_000);
    const response = await fetch(`${root}v1/admin/${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
      signal,
    }).catch(() => {
      throw new Error('The relay does not answer.');
    });
    if (response.ok) return (await response.json()) as T;
    const { message = `The relay answered ${response.status}.` } = (await response
      .json()
      .catch(() => ({}))) as { message?: string };
    if (response.status === 401 || response.status === 403) onRefused(message);
    throw new Error(message);
  }

  const { version, publicUrl = root } = await call<{ version: string; publicUrl?: string }>('GET', 'relay');
  return { address: publicUrl.replace(/\/$/, ''), version, call };
}

interface Live<T> {
  data?: T;
  error?: string;
  refresh: () => void;
}

/** What the relay answers at `path`, kept current while the page is visible. */
export function useLive<T>(path: string): Live<T> {
  const session = useSession();
  const [state, setState] = useState<Omit<Live<T>, 'refresh'>>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let timer: number | undefined;
    let wanted = true;
    const load = async (): Promise<void> => {
      const next = await session.call<T>('GET', path).then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ error: error.message }),
      );
      if (!wanted) return;
      setState((last) => ({ ...last, ...next }));
      loadLater();
    };
    const loadLater = (): void => {
      timer = window.setTimeout(() => (document.hidden ? loadLater() : void load()), REFRESH_MS);
    };
    void load();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [session, path, round]);
  return { ...state, refresh: () => setRound((last) => last + 1) };
}
