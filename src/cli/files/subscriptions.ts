import { isFields } from '../../message/fields';
import { readSubscription, type Subscription } from '../../relay/phones/subscription';
import { objectIn } from '../../relay/senders/input/json';
import { entriesOf, member } from './entries';

const MAX_PROBLEMS = 5;

/** A database export holds the subscription, or its keys, as JSON inside a string. */
const unquoted = (value: unknown): unknown => (typeof value === 'string' && objectIn(value)) || value;

/** Finds the fields as `toJSON()` has them, as a table's flat columns, or under `subscription` in a record. */
function subscriptionIn(entry: unknown): Subscription {
  const record = unquoted(entry);
  const inner = unquoted(member(record, /^(push|webpush)?subscription(info|json)?$/));
  const value = isFields(inner) ? inner : record;
  const keys = unquoted(member(value, /^keys$/)) ?? value;
  const fields = {
    endpoint: member(value, /^endpoint(url)?$/),
    keys: {
      p256dh: member(keys, /^(keys?\.?)?p256dh(key)?$|^publickey$/),
      auth: member(keys, /^(keys?\.?)?auth(key|secret|token)?$/),
    },
  };
  return readSubscription(isFields(value) ? fields : value);
}

/** An export may wrap its list in an object, such as `{"subscriptions": […]}`. */
function listIn(value: unknown): unknown[] | undefined {
  if (!isFields(value) || member(value, /^endpoint(url)?$|subscription(info|json)?$/)) return undefined;
  const lists = Object.values(value).filter(
    (held): held is unknown[] => Array.isArray(held) && held.some(isFields),
  );
  return lists.length === 1 ? lists[0] : undefined;
}

/** Reads every subscription in a file, or throws an error that names the bad entries. */
export function readSubscriptions(text: string): Subscription[] {
  const subscriptions: Subscription[] = [];
  const problems: string[] = [];
  const take = (value: unknown, position: string): void => {
    try {
      subscriptions.push(subscriptionIn(value));
    } catch (error) {
      problems.push(`${position}: ${(error as Error).message}`);
    }
  };
  try {
    for (const { value, position } of entriesOf(text)) {
      const list = listIn(value);
      if (list) list.forEach((item, index) => take(item, `entry ${index + 1} of the list`));
      else take(value, position);
    }
  } catch (error) {
    problems.push((error as Error).message);
  }
  const more = problems.length > MAX_PROBLEMS ? [`and ${problems.length - MAX_PROBLEMS} more`] : [];
  if (problems.length) throw new Error([...problems.slice(0, MAX_PROBLEMS), ...more].join(';\n'));
  if (!subscriptions.length) throw new Error('it holds no subscriptions');
  return subscriptions;
}
