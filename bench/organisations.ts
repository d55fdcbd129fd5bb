import { type Command, generate, type GenerateOptions, Sharelog } from '../dist';
import { TINY } from './measure';

/** What Salesforce calls a large organisation, but for the number of records. */
export const LARGE: GenerateOptions = TINY
  ? { roles: 60, users: 200, territories: 20 }
  : { roles: 2000, users: 7000, territories: 1000 };

export const ONLY_ACCOUNTS: GenerateOptions = { children: 0, shared: 0, portals: 0, territories: 0 };

/** A number of records, or a hundredth of it in a tiny run. */
export const sized = (records: number) => (TINY ? records / 100 : records);

/** Writes commands in commits of 100,000, and gives the ids that they create. */
export async function load(log: Sharelog, commands: Iterable<Command>, keepIds = true) {
  const [users, records]: [string[], string[]] = [[], []];
  let batch: Command[] = [];
  const flush = async () => {
    const { error } = await log.commit({ commands: batch });
    if (error) throw new Error(error.message);
    batch = [];
  };
  for (const command of commands) {
    // Through JSON, as a request would bring them: a flat string, and not the rope that the generator built.
    if (command.type === 'CreateUser') users.push(JSON.parse(JSON.stringify(command.id)));
    if (command.type === 'CreateRecord' && keepIds) records.push(JSON.parse(JSON.stringify(command.id)));
    if (batch.push(command) === 100_000) await flush();
  }
  await flush();
  return { log, users, records };
}

export const generated = (options: GenerateOptions, log = Sharelog.inMemory()) =>
  load(log, generate({ ...LARGE, ...options }));

/** A seeded source of whole numbers below a bound. */
export function randomBelow(seed = 1) {
  let state = seed;
  return (bound: number) => (state = (state * 48271) % 0x7fffffff) % bound;
}

/** Pairs of a user and a record, about half of them allowed. */
export function pairs({ log, users, records }: Awaited<ReturnType<typeof load>>, count: number) {
  const below = randomBelow();
  const own = new Map(users.map((user) => [user, user]));
  return Array.from({ length: count }, (_, index): [string, string] => {
    const record = records[below(records.length)];
    const allowed = index % 2 === 0 ? [...log.access({ record })] : [];
    return [own.get(allowed[below(allowed.length || 1)]?.user) ?? users[below(users.length)], record];
  });
}
