import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Controller, Inject, type Type } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Latest } from '../../application/console-views/answers';
import { Engine } from '../../application/log/engine';
import { type Decoded, route, Serves } from '../http/routing/route';
import { Settings } from '../http/settings';

/** Where the build puts the bundle; the same path leads there from src/ and from dist/. */
const BUNDLE = join(__dirname, '../../../dist/console');

/** Nothing inline and nothing foreign; and with no Trusted Types policy, no script can turn text into markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

const HEADERS = {
  'content-security-policy': POLICY,
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-cache',
};

/** The page names its files by their public paths, and the script learns from its own where the service is. */
const under = (prefix: string, html: string): string =>
  html.replaceAll('="/', () => `="${prefix.replaceAll('&', '&amp;')}/`);

const contentOf = async (file: string, prefix: string): Promise<string> => {
  const text = await readFile(join(BUNDLE, file), 'utf8');
  return file.endsWith('.html') ? under(prefix, text) : text;
};

const FOR_PROGRAMS = /^\/(v1|access|console|\.well-known)([/?]|$)/;

/** Whether a request that no route takes is that of a person, who should get a page and not a problem in JSON. */
export const wantsPage = ({ method, url, headers }: FastifyRequest): boolean =>
  method === 'GET' && (headers.accept ?? '').includes('text/html') && !FOR_PROGRAMS.test(url);

/** The console itself, whose script says that the address is unknown. */
export const sendNoSuchPage = async (reply: FastifyReply, { prefix }: Settings): Promise<void> => {
  const page = await contentOf('index.html', prefix);
  await reply.code(404).headers(HEADERS).type('text/html; charset=utf-8').send(page);
};

/** Serves one file of the bundle. Each path is a route of its own, so no request can name any other file. */
const fileController = (path: string, file: string, mediaType: string): Type => {
  @Controller()
  class FileController {
    @Inject(Settings) private readonly settings!: Settings;

    @Serves(route({ method: 'GET', path, scope: 'public', response: mediaType }))
    async serve({ request, reply }: Decoded<undefined, undefined>): Promise<string | undefined> {
      const content = await contentOf(file, this.settings.prefix);
      const etag = `"${createHash('sha256').update(content).digest('base64url')}"`;
      const isKnown = request.headers['if-none-match'] === etag;
      reply.code(isKnown ? 304 : 200).headers({ ...HEADERS, etag, 'content-type': `${mediaType}; charset=utf-8` });
      return isKnown ? undefined : content;
    }
  }
  return FileController;
};

/** Every open console asks this again and again, so it takes no worker. */
@Controller()
class LatestController {
  @Inject(Engine) private readonly engine!: Engine;

  @Serves(route({ method: 'GET', path: '/console/api/latest', scope: 'read', response: Latest, frequent: true }))
  latest(): { position: number } {
    return { position: this.engine.position };
  }
}

const PAGES = ['/', '/why', '/organisation', '/timeline', '/report', '/rehearsal', '/advice', '/review'];

/** The pages and their files hold no data, and need no token. */
export const PAGE_CONTROLLERS = [
  LatestController,
  ...PAGES.map((path) => fileController(path, 'index.html', 'text/html')),
  fileController('/console/main.js', 'main.js', 'text/javascript'),
  fileController('/console/main.css', 'main.css', 'text/css'),
  fileController('/console/icon.svg', 'icon.svg', 'image/svg+xml'),
];
