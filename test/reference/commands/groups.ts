import { change } from '../facts';
import { isHighVolumeOrGuest, kindOf } from '../principals';
import { excluding, forget, givenIn, including, missing, missingPrincipal, named } from './references';

const contains = (org, group, member) =>
  group === member || [...(org.lists.get(group)?.members ?? [])].some((it) => contains(org, it, member));

const save = (kind) => ({
  apply: (org, { type, id, ...fields }) => {
    const list = org.lists.get(`${kind}:${id}`) ?? { name: null, includeBosses: true, members: new Set() };
    org.lists.set(`${kind}:${id}`, { ...list, ...givenIn(fields) });
  },
});

const remove = (kind) => ({
  refusals: (org, { id }) => [
    missing(org.lists, `${kind}:${id}`),
    named(org, [`${kind}:${id}`]),
    [...org.records.values()].some((record) => record.owner === `${kind}:${id}`) && 'in-use',
  ],
  apply: (org, { id }) => forget(org, [`${kind}:${id}`]),
});

export const groups = {
  SaveGroup: save('group'),
  SaveQueue: save('queue'),
  DeleteGroup: remove('group'),
  DeleteQueue: remove('queue'),

  AddMember: {
    refusals: (org, { group, member }) => [
      missing(org.lists, group),
      missingPrincipal(org, member),
      contains(org, member, group) && 'cycle',
      ['queue', 'shareGroup'].includes(kindOf(member)) && 'not-allowed',
      kindOf(group) === 'territory' && kindOf(member) !== 'user' && 'not-allowed',
      isHighVolumeOrGuest(org, member) && 'not-allowed',
    ],
    apply: (org, { group, member }) =>
      change(org.lists, group, { members: including(org.lists.get(group).members, member) }),
  },

  RemoveMember: {
    refusals: (org, { group, member }) => [missing(org.lists, group), missingPrincipal(org, member)],
    apply: (org, { group, member }) =>
      change(org.lists, group, { members: excluding(org.lists.get(group).members, member) }),
  },

  SaveSharingSet: {
    refusals: (org, { mappings }) => (mappings ?? []).map(({ object }) => missing(org.objects, object)),
    apply: (org, { id, mappings }) => {
      org.sharingSets.set(id, mappings ?? []);
      if (!org.lists.has(`shareGroup:${id}`)) org.lists.set(`shareGroup:${id}`, { members: new Set() });
    },
  },

  DeleteSharingSet: {
    refusals: (org, { id }) => [
      missing(org.sharingSets, id),
      [...org.users.values()].some((user) => user.sharingSet === id) && 'in-use',
      named(org, [`shareGroup:${id}`]),
    ],
    apply: (org, { id }) => {
      org.sharingSets.delete(id);
      forget(org, [`shareGroup:${id}`]);
    },
  },
};
