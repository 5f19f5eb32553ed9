import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PhoneHealth } from '../../phones/health';
import type { PairingCode } from '../../phones/pairing';
import { NamedForm, Problem, RemoveButton, Table, Time } from './controls';
import { useLive, useSession } from './session';

function pushHealth(phone: PhoneHealth): [text: string, tone: string] {
  if (phone.subscription === 'none') return ['not subscribed', 'bad'];
  if (phone.subscription === 'gone') return ['subscription lost', 'bad'];
  if (phone.pushesArriving === 'yes') return ['arriving', 'good'];
  if (phone.pushesArriving === 'no') return ['not arriving', 'bad'];
  if (phone.pushesArriving === 'waiting') return ['awaiting a receipt', ''];
  return [phone.imported ? 'sends no receipts' : 'none sent yet', ''];
}

function Pair(): JSX.Element {
  const { address } = useSession();
  const [made, setMade] = useState<PairingCode>();
  return (
    <section>
      <h2>Pair a phone</h2>
      <NamedForm action="Make a code" path="codes" example="On call" onMade={setMade} />
      <div role="status">
        {made && (
          <p>
            <strong class="secret">{made.code}</strong>
            Type this code into KaiPush on the phone before <Time at={made.expires} />. It works once. The
            relay’s address is <code>{address}</code>.
          </p>
        )}
      </div>
    </section>
  );
}

function PhoneRow({ phone, onRemoved }: { phone: PhoneHealth; onRemoved: () => void }): JSX.Element {
  const name = phone.name || `Phone ${phone.id}`;
  const [health, tone] = pushHealth(phone);
  const details = [phone.pushHost, phone.pushError, phone.subscription === 'old-key' && 'on an earlier key'];
  return (
    <tr>
      <td dir="auto">{name}</td>
      <td>{phone.topics.join(', ') || 'all'}</td>
      <td>
        <span class={`badge ${tone}`}>{health}</span> <small>{details.filter(Boolean).join(', ')}</small>
      </td>
      <td>
        <Time at={phone.lastContactAt} />
      </td>
      <td>{phone.unconfirmed}</td>
      <td>
        <RemoveButton action="Unpair" name={name} path={`phones/${phone.id}`} onRemoved={onRemoved} />
      </td>
    </tr>
  );
}

export function Phones(): JSX.Element {
  const [pages, setPages] = useState<number[]>([]);
  const { data, error, refresh } = useLive<{ phones: PhoneHealth[]; more: boolean }>(
    `phones?after=${pages.at(-1) ?? 0}`,
  );
  const last = data?.more && data.phones.at(-1);
  return (
    <>
      <Pair />
      <section>
        <h2>Phones</h2>
        <Problem text={error} />
        <Table
          label="Phones"
          columns={['Name', 'Topics', 'Pushes', 'Last contact', 'Unconfirmed', 'Action']}
          empty="No phone is paired yet."
          rows={data?.phones.map((phone) => (
            <PhoneRow key={phone.id} phone={phone} onRemoved={refresh} />
          ))}
        />
        {pages.length > 0 && <button onClick={() => setPages(pages.slice(0, -1))}>Previous</button>}{' '}
        {last && <button onClick={() => setPages([...pages, last.id])}>Next</button>}
      </section>
    </>
  );
}
