import type * as t from 'io-ts';
import { EventSchema } from './schema';
import { VERSION_1 } from './version-1';
import { VERSION_2 } from './version-2';
import { VERSION_3 } from './version-3';

/**
 * Events are stored for ever, so a released version is never edited. A new type, field or value goes into the next
 * version's file, which is added here with `.next(codecs, upcasters)`. docs/events.md shows how.
 */
export const EVENT_SCHEMA = new EventSchema(VERSION_1).next(VERSION_2, {}).next(VERSION_3, {});

export const Event = EVENT_SCHEMA.latest;
export type Event = t.TypeOf<typeof Event>;
export type EventOf<T extends Event['type']> = Extract<Event, { type: T }>;
