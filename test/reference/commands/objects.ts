import { atLeast, BUILT_IN, change, LEVEL_OF_DEFAULT } from '../facts';
import { objectsAbove } from '../hierarchies';
import { givenIn, isGiven, missing } from './references';

const NEW_OBJECT = { default: 'Private', externalDefault: 'Private', parent: null, hierarchy: true };

const saved = (org, { type, id, ...fields }) => {
  const object = { ...(org.objects.get(id) ?? NEW_OBJECT), ...givenIn(fields) };
  return object.default === 'ControlledByParent' ? { ...object, externalDefault: 'Private' } : object;
};

const RENAMED = { role: 'roles', user: 'users', territory: 'territories', record: 'records' };

export const objects = {
  SaveObject: {
    refusals: (org, command) => {
      const { id, parent } = command;
      const object = saved(org, command);
      const oldParent = org.objects.get(id)?.parent;
      const controlled = object.default === 'ControlledByParent';
      const mayBeControlled = id === 'Contact' || (!BUILT_IN.includes(id) && object.parent !== null);
      const wider = !atLeast(LEVEL_OF_DEFAULT[object.default], LEVEL_OF_DEFAULT[object.externalDefault]);
      return [
        missing(org.objects, parent),
        (parent === id || objectsAbove(org, parent).includes(id)) && 'cycle',
        isGiven(oldParent) && object.parent !== oldParent && 'not-allowed',
        id === 'Account' && isGiven(parent) && 'not-allowed',
        controlled && !mayBeControlled && 'not-allowed',
        BUILT_IN.includes(id) && !object.hierarchy && 'not-allowed',
        !controlled && (wider || object.externalDefault === 'ControlledByParent') && 'not-allowed',
      ];
    },
    apply: (org, command) => org.objects.set(command.id, saved(org, command)),
  },

  Configure: {
    apply: (org, { type, ...fields }) => (org.settings = { ...org.settings, ...givenIn(fields) }),
  },

  Rename: {
    refusals: (org, { of, id }) => [missing(org[RENAMED[of]], id)],
    apply: (org, { of, id, name }) => change(org[RENAMED[of]], id, { name }),
  },
};
