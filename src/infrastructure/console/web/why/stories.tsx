import type { VNode } from 'preact';
import type { Lane, Why } from '../../../../application/console-views/answers';
import { LevelTag } from '../parts/level';
import { figure } from '../parts/wording';

interface StoriesProps {
  readonly explanation: Why;
  /** Asks for more of the like reasons. */
  readonly onMore: () => void;
}

const Alike = ({ alike: { count, stories }, onMore }: Pick<Lane, 'alike'> & Pick<StoriesProps, 'onMore'>): VNode => (
  <details>
    <summary>{figure(count)} more like it</summary>
    {stories.map((story, index) => (
      <p key={index}>{story}</p>
    ))}
    {count > stories.length && (
      <button onClick={onMore}>Show more of the other {figure(count - stories.length)}</button>
    )}
  </details>
);

/** The drawing in words. The limits come first, as they decide. */
export const Stories = ({ explanation: { limits, paths }, onMore }: StoriesProps): VNode => (
  <>
    <ol class="stories" aria-label="Limits">
      {limits.map(({ level, story }, index) => (
        <li key={index}>
          <strong class="loss">Limited to</strong>
          <LevelTag level={level} />
          <div>{story}</div>
        </li>
      ))}
    </ol>
    <ol class="stories" aria-label="Reasons">
      {paths.map(({ level, story, alike }, index) => (
        <li key={index}>
          {limits.length > 0 && <strong>Granted</strong>}
          <LevelTag level={level} />
          <div>
            {story}
            {alike.count > 0 && <Alike alike={alike} onMore={onMore} />}
          </div>
        </li>
      ))}
    </ol>
  </>
);
