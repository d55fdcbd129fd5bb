import type { Chance } from './chance';

const [FEWEST_BELOW, MOST_BELOW] = [2, 7];

/** A hierarchy with one top, numbered level by level, so that its leaves come last. */
export class Tree {
  private readonly parents: Int32Array;
  readonly firstLeaf: number;

  constructor(
    readonly size: number,
    chance: Chance,
  ) {
    this.parents = new Int32Array(size).fill(-1);
    let parent = 0;
    for (let next = 1; next < size; parent++) {
      const end = next + FEWEST_BELOW + chance.below(MOST_BELOW - FEWEST_BELOW + 1);
      this.parents.fill(parent, next, end);
      next = end;
    }
    this.firstLeaf = parent;
  }

  /** -1 at the top. */
  parentOf(node: number): number {
    return this.parents[node] ?? -1;
  }

  depthOf(node: number): number {
    return node === 0 ? 0 : 1 + this.depthOf(this.parentOf(node));
  }

  anyLeaf(chance: Chance): number {
    return this.firstLeaf + chance.below(this.size - this.firstLeaf);
  }

  /** A node that heads a small part of the tree, such as a team or a district. */
  anyBranch(chance: Chance): number {
    const node = this.anyLeaf(chance);
    const parent = Math.max(0, this.parentOf(node));
    return chance.happens(0.25) && this.parentOf(parent) > 0 ? this.parentOf(parent) : parent;
  }
}
