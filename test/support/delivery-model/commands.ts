import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { acknowledge } from '../../../src/client/acknowledge';
import { catchUp } from '../../../src/client/catch-up';
import { remove, setRead } from '../../../src/client/edits';
import { sync } from '../../../src/client/sync';
import { Ledger, type Kind } from './ledger';
import { World, type Player, type Stage } from './world';

type Command = fc.AsyncCommand<Ledger, World>;
type Scene = Player & { world: World; ledger: Ledger };

/**
 * A command acts on one of the phones. What it begins goes on beside the commands after it, with a head start of
 * some turns of the event loop, so that they cut into each other at different points.
 */
function command<T>(name: string, details: fc.Arbitrary<T>, act: (scene: Scene, details: T) => unknown) {
  return fc.tuple(fc.nat(1), details, fc.nat(60)).map(([player, details, headStart]): Command => ({
    check: () => true,
    async run(ledger, world) {
      await act({ ...world.players[player]!, world, ledger }, details);
      for (let turn = 0; turn < headStart; turn++) await nextTurn();
    },
    toString: () => `${name}(phone ${player}, ${fc.stringify(details)}, ${headStart} turns)`,
  }));
}

const USUAL: Kind[] = ['plain', 'urgent', 'long', 'tagged'];
const kind = fc.constantFrom<Kind>(...USUAL, ...USUAL, 'plain', 'plain', 'repeating', 'brief');
const nothing = fc.constant(null);

/** Like a real one, the service keeps only so many pushes for phones that are away. */
const KEPT_PUSHES = 24;
const PUSHES_AT_ONCE = 3;

/** Each held push gets one of these in turn: how many copies arrive, and its place in the order. */
const fates = fc.array(fc.record({ copies: fc.constantFrom(1, 0, 2), place: fc.nat(9) }), {
  minLength: 3,
  maxLength: 7,
});

async function release(world: World, fates: { copies: number; place: number }[]): Promise<void> {
  const { service } = world.stage;
  world.count('pushes dropped', service.held.splice(0, service.held.length - KEPT_PUSHES).length);
  const held = service.held
    .splice(0)
    .map((push, index) => ({ push, index, ...fates[index % fates.length]! }));
  held.sort((a, b) => a.place - b.place);
  for (const [position, { push, index, copies }] of held.entries()) {
    if (position && position % PUSHES_AT_ONCE === 0)
      await Promise.all(world.players.map(({ phone }) => phone.idle()));
    world.count(['pushes dropped', 'pushes passed on', 'pushes doubled'][copies]!);
    if (copies && index !== position) world.count('pushes reordered');
    for (let copy = 0; copy < copies; copy++) service.deliver(push);
  }
}

const deliver = command('deliver', fates, ({ world }, fates) => release(world, fates));

/** With fates, the pushes go on their way at once. Without, they wait. */
const publish = (burst: number) =>
  command(
    'publish',
    fc.tuple(fc.array(kind, { minLength: 1, maxLength: burst, size: 'max' }), fc.option(fates, { freq: 2 })),
    async ({ world, ledger }, [kinds, fates]) => {
      const entries = kinds.map((kind) => ledger.add(kind));
      const publishing = entries.filter(({ kind }) => kind !== 'tagged').map((entry) => world.publish(entry));
      // These go in turn, so that the ledger knows which is the last.
      for (const entry of entries) if (entry.kind === 'tagged') await world.publish(entry);
      await Promise.all(publishing);
      await world.pushed(entries.at(-1)!);
      if (fates) await release(world, fates);
    },
  );

const replay = command('replay', nothing, ({ world, phone }) => world.replay(phone, 4));

/** Two messages with one tag are both pushed, and the later arrives first. */
const overtake = command('overtake', nothing, async ({ world, phone, ledger }) => {
  for (const entry of [ledger.add('tagged'), ledger.add('tagged')]) {
    await world.publish(entry);
    await world.pushed(entry);
  }
  await world.replay(phone, 2);
});

const race = command('race page and worker', nothing, ({ world, phone }) => {
  phone.begin(catchUp(phone.page));
  phone.begin(catchUp(phone.worker));
  world.count('races of page and worker');
});

const finish = command('finish', nothing, ({ phone }) => phone.idle());

const goOffline = command('be offline', fc.boolean(), ({ world, phone }, offline) => {
  if (offline && phone.online) world.count('offline spells');
  phone.online = !offline;
});

const losses = fc.array(fc.constantFrom(undefined, 'request' as const, 'reply' as const), {
  minLength: 2,
  maxLength: 8,
});

const lose = command(
  'lose',
  fc.tuple(fc.constantFrom('receipts', ''), losses),
  ({ world, phone }, [only, losses]) => {
    const left = [...losses];
    phone.loses = ({ route }) => {
      const half = route.endsWith(only) ? left.shift() : undefined;
      if (half)
        world.count(`${route.endsWith('receipts') ? 'receipts' : 'other calls'} with the ${half} lost`);
      return half;
    };
    // Even a duplicate is confirmed, so there are receipts to lose.
    return world.replay(phone, 3);
  },
);

const killPhone = command('kill phone', nothing, async ({ world, phone, excuses }) => {
  phone.restart();
  for (const { title } of await phone.rows()) excuses.interrupted.add(title);
  world.count('phones killed');
});

const loseSubscription = command('lose subscription', fc.boolean(), ({ world, phone }, reportsGone) => {
  world.stage.service.reportsGone = reportsGone;
  phone.pushManager.lose();
  world.count('subscriptions lost');
});

const rotateKey = command('rotate key', nothing, async ({ world }) => {
  await world.stage.relay.rotateKey();
  world.count('keys rotated');
});

/** The relay stops as soon as so many publishes of a burst are answered. The phone tries it while it is down. */
const restartRelay = (burst: number) =>
  command('restart relay', fc.nat(burst - 1), async ({ world, phone, ledger }, answered) => {
    const entries = Array.from({ length: burst }, (_, index) => ledger.add(index % 2 ? 'plain' : 'urgent'));
    const publishing = entries.map((entry) => world.publish(entry, true));
    await publishing[answered];
    await world.stage.stopRelay();
    await Promise.all([...publishing, catchUp(phone.worker)]);
    await world.stage.relay.up();
    world.count('relay restarts');
  });

const fillDisk = command('fill disk', nothing, async ({ world, phone, excuses }) => {
  const { service } = world.stage;
  await phone.idle();
  const before = phone.alerts.length;
  for (const { title, unread } of await phone.rows()) if (!unread) excuses.expendable.add(title);
  phone.disk.capacity = 0;
  const own = service.held.filter(({ endpoint }) => endpoint === phone.pushManager.current?.endpoint);
  own.slice(-2).forEach((push) => service.deliver(push));
  await Promise.all([sync(phone.page), phone.idle()]);
  phone.disk.capacity = Infinity;
  phone.alerts.slice(before).forEach((alert) => excuses.unremembered.add(alert));
  world.count('full disks');
});

const edit = command(
  'edit',
  fc.tuple(fc.nat(), fc.boolean()),
  async ({ world, phone, excuses }, [pick, deletes]) => {
    const rows = await phone.rows();
    // One of the newest, whose pushes may still be about.
    const row = rows.at(-1 - (pick % Math.min(rows.length, 4)));
    if (!row) return;
    // Only an acknowledgement ends a repeat: a deleted one would rightly come back.
    if (row.ring) await acknowledge(phone.worker, row.id);
    else if (!deletes) await setRead(phone.page, row.id, true);
    else if (await remove(phone.page, row.id)) excuses.deleted.add(row.title);
    world.count(row.ring ? 'acknowledgements' : deletes ? 'deletions' : 'readings');
    if (deletes) await world.replay(phone, 4);
  },
);

interface Scale {
  /** The most commands in a run. */
  length: number;
  /** The most messages in a command. */
  burst: number;
  /** How many times rarer than any other fault a restart of the relay is. A real process is slow to start. */
  restartRarity: number;
}

/** Any run of commands leaves the phones as the ledger says. */
export function deliveryHolds(stage: Stage, { length, burst, restartRarity }: Scale) {
  const often = [publish(burst), deliver, edit];
  const faults = [goOffline, lose, killPhone, loseSubscription, rotateKey, fillDisk];
  const mix = [...often, ...often, ...often, replay, overtake, race, race, finish, ...faults];
  const all = [...Array(restartRarity).fill(mix).flat(), restartRelay(Math.min(burst, 50))];
  return fc.asyncProperty(
    fc.commands<Ledger, World, false>(all, { maxCommands: length, size: 'max' }),
    async (commands) => {
      const [model, real] = [new Ledger(), await World.open(stage)];
      try {
        await fc.asyncModelRun(() => ({ model, real }), commands);
        await real.settle(model);
      } finally {
        await real.close();
      }
    },
  );
}
