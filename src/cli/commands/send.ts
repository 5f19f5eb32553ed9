import { buffer } from 'node:stream/consumers';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { compact, readLink, readPattern, readPriority } from '../../message/fields';
import type { Priority } from '../../message/message';
import type { Draft } from '../../relay/publishing';
import type { Outcome, Progress } from '../../relay/queue/outcome';
import { parseDuration } from '../../relay/senders/duration';
import { counted, databaseCommand, report, withStore, type DatabaseOptions } from '../database';
import { example } from '../options';
import { table, warn } from '../terminal';

const DEFAULT_WAIT_SECONDS = 60;
const DEFAULT_REPEAT_FOR_SECONDS = 3600;
/** The longest that a timer can run. */
const MAX_WAIT_MS = 2 ** 31 - 1;

interface SendOptions extends DatabaseOptions {
  topic: string;
  title: string;
  priority: Priority;
  tag?: string;
  url?: string;
  markdown?: boolean;
  vibrate?: number[];
  ttl?: number;
  delay?: number;
  repeat?: number;
  repeatFor?: number;
  wait?: string | true;
  until?: Progress;
}

function parser<T>(read: (value: string) => T | undefined, wanted: string): (value: string) => T {
  return (value) => {
    const result = read(value);
    if (result === undefined) throw new InvalidArgumentError(`Give ${wanted}.`);
    return result;
  };
}

const duration = parser(parseDuration, 'a duration such as 90, 30s or 2h');
const priority = parser(readPriority, '1 to 5, or min, low, default, high or urgent');
const link = parser(readLink, 'an http, https, tel, sms or mailto link');
const pattern = parser(
  (value) => readPattern(value.split(',').map(Number)),
  'milliseconds, such as 300,100,300',
);

async function textOf(words: string[], title: string): Promise<string> {
  const piped = words.join(' ') === '-' || (!words.length && !title && !process.stdin.isTTY);
  const { decode, plain } = await import('../../relay/senders/input/encoding.js');
  const text = plain(piped ? decode(await buffer(process.stdin)).text : words.join(' '));
  if (!text && !title)
    throw new Error('There is nothing to send. Give a text, a --title, or text on standard input.');
  return text;
}

function draftOf(body: string, options: SendOptions): Draft {
  const { topic, title, priority, tag, url, markdown, vibrate, ttl, delay, repeat, repeatFor } = options;
  if (repeatFor !== undefined && repeat === undefined) throw new Error('--repeat-for needs --repeat.');
  return compact({
    ...{ topic, title, body, priority, tag, url, markdown },
    mozbehavior: vibrate && { vibrationPattern: vibrate },
    ttlSeconds: ttl,
    deliverAt: delay && Date.now() + delay * 1000,
    repeat:
      repeat === undefined
        ? undefined
        : { everySeconds: repeat, forSeconds: repeatFor ?? DEFAULT_REPEAT_FOR_SECONDS },
  });
}

function outcomeText({ message, state, phones }: Outcome): string {
  const rows = phones.map((phone) => [String(phone.id), phone.name ?? '', phone.state, phone.reason ?? '']);
  return `Message ${message.id}: ${state}.${rows.length ? `\n${table(['PHONE', 'NAME', 'STATE', 'NOTE'], rows)}` : ''}`;
}

async function send(words: string[], options: SendOptions): Promise<void> {
  const { wait } = options;
  const timeout = typeof wait === 'string' ? parseDuration(wait) : undefined;
  // In `send --wait "Disk full"`, the option has taken the text for its own value.
  const taken = typeof wait === 'string' && timeout === undefined;
  if (taken && words.length) throw new Error(`--wait takes a duration such as 90 or 15m, not "${wait}".`);
  const draft = draftOf(await textOf(taken ? [wait] : words, options.title), options);
  const { publish } = await import('../../relay/queue/publish.js');
  const { awaitOutcome, hasReached } = await import('../../relay/queue/outcome.js');
  await withStore(options, async (store) => {
    const { message, expires, phones, warnings } = await publish(store, draft);
    const { id, topic, time } = message;
    warnings.forEach(warn);
    if (!phones) warn(`No phone follows "${topic}".`);
    if (wait === undefined && !options.until) {
      return report(
        options,
        { id, topic, time, expires, warnings },
        `Message ${id} is queued for ${counted(phones, 'phone')}.`,
      );
    }

    const until = options.until ?? (draft.repeat ? 'acknowledged' : 'delivered');
    const usual = (options.delay ?? 0) + (draft.repeat?.forSeconds ?? 0) + DEFAULT_WAIT_SECONDS;
    const seconds = timeout ?? usual;
    const outcome = await awaitOutcome(
      store.db,
      id,
      until,
      AbortSignal.timeout(Math.min(Math.ceil(seconds * 1000), MAX_WAIT_MS)),
    );
    const reached = !!outcome && hasReached(outcome, until);
    if (outcome) report(options, { id, topic, time, warnings, reached, ...outcome }, outcomeText(outcome));
    if (!reached)
      throw new Error(
        `The message was not ${until}.${outcome?.state === 'queued' ? ' Is the relay running?' : ''}`,
      );
  });
}

export function sendCommand(): Command {
  return databaseCommand('send')
    .description('publish a message, and wait for the phone’s receipt if asked')
    .argument('[text...]', 'the message; "-" reads standard input')
    .option('-t, --topic <topic>', 'where to publish', 'alerts')
    .option('--title <title>', 'its title', '')
    .option('-p, --priority <level>', '1 to 5; 5 rings as a dialog', priority, 3)
    .option('--tag <tag>', 'replace the topic’s earlier message that has this tag')
    .option('--url <link>', 'a link to open from the message', link)
    .option('--markdown', 'the text is Markdown')
    .option('--vibrate <pattern>', 'milliseconds on and off, such as 300,100,300', pattern)
    .option('--ttl <duration>', 'give up after this long (default: 28 days)', duration)
    .option('--delay <duration>', 'deliver after this long', duration)
    .option('--repeat <duration>', 'ring again at this interval until someone acknowledges', duration)
    .option('--repeat-for <duration>', 'stop repeating after this long (default: 1h)', duration)
    .option(
      '--wait [duration]',
      'wait for a phone, and fail if none answers (default: a minute past the last ring)',
    )
    .addOption(
      new Option(
        '--until <state>',
        'what to wait for (default: delivered, or acknowledged with --repeat)',
      ).choices(['accepted', 'delivered', 'read', 'acknowledged']),
    )
    .addHelpText(
      'after',
      example(
        'kaipush send --topic alerts --title Backup "Finished in 4 minutes"',
        'kaipush send "The database is down" --priority 5 --repeat 1m --wait 15m',
      ),
    )
    .action(send);
}
