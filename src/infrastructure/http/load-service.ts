import type * as Service from './service';

/** Fastify and the controllers are loaded only to serve. It is `require`, for `import()` fails inside jest. */
// eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/no-unsafe-return
export const loadService = (): typeof Service => require('./service');
