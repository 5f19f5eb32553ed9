import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { TokenInfo } from '../../access/tokens';
import { NamedForm, Problem, RemoveButton, Table, Time } from './controls';
import { useLive, useSession } from './session';
import { snippetsFor } from './snippets';

type MadeToken = TokenInfo & { token: string };

function Snippets({ made }: { made: MadeToken }): JSX.Element {
  const snippets = snippetsFor(useSession().address, made.token, made.topics[0]);
  const [tool, setTool] = useState('curl');
  const [copied, setCopied] = useState('');
  const text = useRef<HTMLPreElement>(null);

  function choose(event: JSX.TargetedEvent<HTMLSelectElement>): void {
    setTool(event.currentTarget.value);
    setCopied('');
  }

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(snippets[tool] ?? '');
      setCopied('Copied.');
    } catch {
      // Browsers keep the clipboard from pages served over plain HTTP.
      if (text.current) getSelection()?.selectAllChildren(text.current);
      setCopied('Selected. Copy it with the keyboard.');
    }
  }

  return (
    <>
      <p>
        <strong class="secret">{made.token}</strong>
        The token is shown only this once.
      </p>
      <div class="row">
        <label>
          Snippet for
          <select value={tool} onChange={choose}>
            {Object.keys(snippets).map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
        <button onClick={() => void copy()}>Copy</button>
        <span role="status">{copied}</span>
      </div>
      <pre ref={text}>{snippets[tool]}</pre>
    </>
  );
}

export function Tokens(): JSX.Element {
  const { data, error, refresh } = useLive<{ tokens: TokenInfo[] }>('tokens');
  const [made, setMade] = useState<MadeToken>();
  const rows = data?.tokens.map(({ id, name, role, topics, createdAt }) => (
    <tr key={id}>
      <td dir="auto">{name || id}</td>
      <td>{role}</td>
      <td>{topics.join(', ') || 'all'}</td>
      <td>
        <Time at={createdAt} />
      </td>
      <td>
        <RemoveButton action="Remove" name={name || id} path={`tokens/${id}`} onRemoved={refresh} />
      </td>
    </tr>
  ));
  function show(token: MadeToken): void {
    setMade(token);
    refresh();
  }
  return (
    <>
      <section>
        <h2>Make a token for a sender</h2>
        <NamedForm action="Make a token" path="tokens" example="Uptime Kuma" onMade={show} />
        {made && <Snippets key={made.id} made={made} />}
      </section>
      <section>
        <h2>Tokens</h2>
        <Problem text={error} />
        <Table
          label="Tokens"
          columns={['Name', 'Role', 'Topics', 'Made', 'Action']}
          empty="There are no tokens."
          rows={rows}
        />
      </section>
    </>
  );
}
