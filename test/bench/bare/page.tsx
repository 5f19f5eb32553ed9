// The least that an inbox can be: Preact and idb, reading ten rows and focusing the first.
import { openDB } from 'idb';
import { render } from 'preact';

openDB('kaipush')
  .then((db) => db.getAll('messages', null, 10))
  .then((rows) => {
    const list = rows.map((row) => (
      <div role="option" tabIndex={0}>
        <p>{row.title}</p>
        <p>{row.body}</p>
      </div>
    ));
    render(<div role="listbox">{list}</div>, document.body);
    document.querySelector<HTMLElement>('[role=option]')!.focus();
  });
