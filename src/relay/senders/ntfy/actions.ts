import type { Fields } from '../../../message/fields';
import type { Button } from '../../../message/message';
import { checkedButtons } from '../checked';
import { objectsOf, parseJson, textOf } from '../input/json';
import { Parameters } from '../input/parameters';

const MAX_ACTIONS_READ = 20;
const MAX_SHORT_FORM_LENGTH = 32 * 1024;
const POSITIONS = ['action', 'label', 'url'];

/** `key=value` or a bare value, perhaps in quotes, and the separator after it. */
const TERM = /\s*(?:([\w.-]+)\s*=\s*)?(?:(["'])((?:\\.|(?!\2)[^\\])*)\2\s*(?=[,;]|$)|([^,;]*))([,;]|$)/y;

/** Reads `view, Open, https://example.com, clear=true; http, …`. */
function parseShortForm(text: string): Fields[] {
  if (text.length > MAX_SHORT_FORM_LENGTH) throw new Error('they are longer than 32 KiB');
  const actions: Fields[] = [];
  let terms = new Map<string, string>();
  let previous = '';
  for (let from = 0; from < text.length && actions.length < MAX_ACTIONS_READ; from = TERM.lastIndex) {
    TERM.lastIndex = from;
    const [whole = '', key, mark = '', quoted, bare = '', separator] = TERM.exec(text) ?? [];
    const value = quoted?.replaceAll(`\\${mark}`, mark) ?? bare.trim();
    const name = key ?? POSITIONS[terms.size];
    if (name) terms.set((previous = name), value);
    // An unquoted comma, in a URL or in a JSON body, belongs to the value before it.
    else if (value) terms.set(previous, `${terms.get(previous)},${whole.replace(/[,;]$/, '').trimEnd()}`);
    if (separator === ',' && TERM.lastIndex < text.length) continue;
    const headers = [...terms].filter(([term]) => /^headers\./i.test(term));
    const named = Object.fromEntries(
      headers.map(([term, header]) => [term.replace(/^headers\./i, ''), header]),
    );
    if ([...terms.values()].some(Boolean)) actions.push({ ...Object.fromEntries(terms), headers: named });
    terms = new Map();
  }
  return actions;
}

function parseActions(value: unknown, warnings: string[]): Fields[] {
  if (typeof value !== 'string') return objectsOf(value);
  try {
    return /^\s*[[{]/.test(value) ? objectsOf(parseJson(value)) : parseShortForm(value.trim());
  } catch (error) {
    warnings.push(`the buttons were left out: ${(error as Error).message}`);
    return [];
  }
}

export function readActions(value: unknown, warnings: string[]): Button[] | undefined {
  const given = parseActions(value, warnings).slice(0, MAX_ACTIONS_READ);
  const actions = given.map((fields) => {
    const action = Parameters.of(fields);
    return {
      action: action.word('action') || 'view',
      label: action.text('label', 'title'),
      url: action.word('url'),
      method: action.word('method') || undefined,
      headers: action.value('headers'),
      body: typeof fields.body === 'string' ? fields.body : textOf(action.value('body')) || undefined,
      clear: action.flag('clear'),
    };
  });
  return checkedButtons(actions, warnings);
}
