import type * as Postgres from './postgres';
import type * as Sync from './sync-into';

// Loaded on use, to keep worker threads and the PostgreSQL driver off the start-up path of everything else.
/* eslint-disable @typescript-eslint/no-require-imports, @typescript-eslint/no-unsafe-return */
export const loadSync = (): typeof Sync => require('./sync-into');
export const loadPostgres = (): typeof Postgres => require('./postgres');
