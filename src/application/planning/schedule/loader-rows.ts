import type { Command } from '../../../domain/commands';
import type { Event } from '../../../domain/events';
import { isApiName } from '../../../domain/salesforce-ids';
import { isBarrier } from './dependencies';
import type { Ids } from './ids';
import { type LoaderRow, manual } from './loader-row';
import { peopleRows } from './people-rows';
import { recordRows } from './record-rows';
import { setupRows } from './setup-rows';

const IN_SETUP = 'it is done in Setup, or with metadata of your own';

/** The rows for a command, from the facts just before it. One that changes anything has at least one. */
export function loaderRows(ids: Ids, command: Command, events: readonly Event[]): LoaderRow[] {
  if (isBarrier(command)) return [manual(command, IN_SETUP)];
  const event = events.at(-1);
  if (event === undefined) return [];
  if (/^(Note|ClearGap)/.test(command.type)) return [manual(command, 'it only tells sharelog something')];
  const rows =
    setupRows(ids, command, event) ?? peopleRows(ids, command, event) ?? recordRows(ids, command, event, events);
  if (rows?.some(({ object }) => !isApiName(object))) return [manual(command, "its object's id is no API name")];
  return rows?.length ? rows : [manual(command, IN_SETUP)];
}
