import type { Level } from '../level';
import type { Default } from '../model';

/** What an organisation-wide default gives by itself. */
export const DEFAULT_LEVEL: Record<Default, Level> = {
  Private: 'None',
  Read: 'Read',
  ReadWrite: 'Edit',
  FullAccess: 'All',
  ControlledByParent: 'None',
};
