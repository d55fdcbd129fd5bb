import { EventStoreDBClient } from '@eventstore/db-client';
import { messageOf } from '../../../application/errors';
import type { ServerUrl } from '../server-url';

const PASSED_ON = [
  ...['tls', 'tlsCAFile', 'userCertFile', 'userKeyFile', 'connectionName', 'keepAliveInterval', 'keepAliveTimeout'],
  ...['maxDiscoverAttempts', 'discoveryInterval', 'gossipTimeout'],
];

/** Common in connection strings, and overruled: sharelog talks to the leader, has its own timeout, and verifies. */
const IGNORED = ['nodePreference', 'defaultDeadline', 'throwOnAppendFailure', 'tlsVerifyCert'];

const among = (keys: readonly string[], key: string): boolean =>
  keys.some((each) => each.toLowerCase() === key.toLowerCase());

/** The client prints its connection string in warnings, so it gets one with no password and nothing to warn about. */
const connectionString = (url: ServerUrl): string => {
  if (url.path.length > 1) throw url.refusal('name the stream with ?stream=, not with a path');
  const options: string[] = [];
  for (const [key, value] of url.parameters()) {
    if (among(PASSED_ON, key)) options.push(`${key}=${encodeURIComponent(value)}`);
    else if (!among(IGNORED, key)) throw url.refusal(`${key} is not one of stream, timeout, ${PASSED_ON.join(', ')}`);
  }
  return `${url.scheme}://${url.hosts}${options.length > 0 ? '?' : ''}${options.join('&')}`;
};

/**
 * A client that never uses batch append. That call has no timeout, and 6.2 keeps its pending replies in one table for the
 * whole process, so that one connection's failure rejects the appends of all others. Plain append has neither fault.
 */
export const openClient = (url: ServerUrl): EventStoreDBClient => {
  const address = connectionString(url);
  try {
    return Object.assign(EventStoreDBClient.connectionString(address), { supports: () => Promise.resolve(false) });
  } catch (error) {
    throw url.refusal(messageOf(error));
  }
};

const invoke = (target: unknown, method: string): unknown => {
  const member: unknown = Reflect.get(Object(target), method);
  return typeof member === 'function' ? Reflect.apply(member, target, []) : undefined;
};

/** `dispose` ends the calls but leaves the connection open, and the client offers no other way to close it. */
export const closeClient = (client: EventStoreDBClient): void => {
  const closed = client.dispose().then(async () => invoke(await invoke(client, 'getChannel'), 'close'));
  closed.catch(() => undefined);
};
