import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';

/** A request, and some text that its answer must hold. */
export interface Probe {
  readonly request: Buffer;
  readonly expected: string;
}

export const probe = (path: string, expected: string, headers = ''): Probe => ({
  request: Buffer.from(`GET ${path} HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n`),
  expected,
});

/**
 * A kept-alive connection on a bare socket. An HTTP client would cost more than the server does, and the ratio would
 * then be the client's.
 */
export async function connection(port: number) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  const waiting: { expected: string; done: () => void }[] = [];
  let text = '';
  socket.on('data', (chunk) => {
    text += chunk;
    for (let head; (head = text.indexOf('\r\n\r\n')) >= 0;) {
      const end = head + 4 + parseInt(text.slice(text.indexOf('content-length: ') + 16), 10);
      if (text.length < end) return;
      const [answer, asked] = [text.slice(0, end), waiting.shift()];
      assert(asked && answer.startsWith('HTTP/1.1 200') && answer.includes(asked.expected), answer);
      text = text.slice(end);
      asked.done();
    }
  });
  const send = ({ request, expected }: Probe) =>
    new Promise<void>((done) => {
      waiting.push({ expected, done });
      socket.write(request);
    });
  return { send, close: () => socket.destroy() };
}

export type Connection = Awaited<ReturnType<typeof connection>>;

let turn = 0;

/** Requests a second, with each connection sending its next as soon as it has an answer. */
export async function throughput(connections: Connection[], probes: Probe[], ms: number) {
  const [start, first] = [performance.now(), turn];
  await Promise.all(
    connections.map(async ({ send }) => {
      while (performance.now() < start + ms) await send(probes[turn++ % probes.length]);
    }),
  );
  return ((turn - first) * 1000) / (performance.now() - start);
}

/** The latencies of requests that go out every millisecond, answered or not, so that a stall counts in full. */
export async function latencies(connections: Connection[], probes: Probe[], during: Promise<unknown>) {
  const times: Promise<number>[] = [];
  const timer = setInterval(() => {
    const start = performance.now();
    const answer = connections[turn % connections.length].send(probes[turn++ % probes.length]);
    times.push(answer.then(() => performance.now() - start));
  }, 1);
  await during.finally(() => clearInterval(timer));
  return Promise.all(times);
}
