import type { VNode } from 'preact';
import type { Level } from '../../../../domain/level';

export const LevelTag = ({ level }: { readonly level: Level }): VNode => (
  <span class={`tag level ${level.toLowerCase()}`}>{level}</span>
);
