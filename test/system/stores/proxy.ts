import { connect, createServer, type Socket } from 'node:net';
import { listen } from '../../support/ports';

/** Stands between a client and a server of the test's own, to be the network that fails. */
export class Proxy {
  port = 0;
  /** While set, nothing gets through, and nothing is closed either. */
  silent = false;
  /** Added to each round trip. */
  delayMs = 0;
  /** Called with what the client sends. If it returns true, that still arrives, and the reply never does. */
  loseReplyTo?: (sent: Buffer) => boolean;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((client) => this.relay(client));

  constructor(private readonly target: number) {}

  async start() {
    this.port = await listen(this.server);
    return this;
  }

  route(url: string) {
    return url.replace(`:${this.target}`, `:${this.port}`);
  }

  drop() {
    for (const socket of this.sockets) socket.destroy();
  }

  stop() {
    this.server.close();
    this.drop();
  }

  private relay(client: Socket) {
    const server = connect(this.target, '127.0.0.1');
    let losing = false;
    for (const socket of [client, server]) {
      this.sockets.add(socket.setNoDelay());
      socket
        .on('error', () => undefined)
        .on('close', () => (this.sockets.delete(socket), client.destroy(), server.destroy()));
    }
    client.on('data', (data) => {
      losing ||= this.loseReplyTo?.(data) ?? false;
      if (this.silent) return;
      if (this.delayMs > 0) setTimeout(() => server.write(data), this.delayMs);
      else server.write(data);
    });
    server.on('data', (data) => (losing ? client.destroy() : this.silent || client.write(data)));
  }
}

/** Starts proxies, and stops them after each test. Call it at the top of a file or a `describe`. */
export function proxies() {
  const all: Proxy[] = [];
  afterEach(() => all.splice(0).forEach((proxy) => proxy.stop()));
  return (target: number) => all[all.push(new Proxy(target)) - 1]!.start();
}
