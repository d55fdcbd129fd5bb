import { type Step, topDown } from './step';

export function saveObjects({ exported: { objects }, changes, placeholders }: Step): void {
  const parentOf = (id: string): string | null => changes.org.object(id)?.parent ?? objects.get(id)?.parent ?? null;
  for (const object of topDown(objects.values(), parentOf)) {
    const { id, file, parent: wanted, externalDefault } = object;
    const parent = wanted === undefined ? null : parentOf(id);
    if (wanted !== undefined && parent !== wanted) {
      changes.findings.warn(file, id, `its parent stays "${parent ?? ''}": no command can change it to "${wanted}"`);
    }
    if (parent !== null) placeholders.object(parent, file);
    const refusal = changes.attempt({ type: 'SaveObject', id, default: object.default, externalDefault, parent });
    if (refusal === undefined) continue;
    // Rules and records still need the object, and Private gives nobody more than they have.
    if (parent === null || !changes.run(object, { type: 'SaveObject', id, default: 'Private', externalDefault })) {
      changes.findings.skip(file, id, refusal.message);
    } else changes.findings.warn(file, id, `it is imported as Private: ${refusal.message}`);
  }
}
