/** MurmurHash3's last step: every bit of the input reaches every bit of the output. */
const scramble = (value: number): number => {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
};

/**
 * Choices about one thing. They follow from the seed and the thing's number alone, so whatever was chosen for an
 * earlier record can be chosen again in place of being remembered.
 */
export class Chance {
  private state: number;

  constructor(seed: number, topic: string, index = 0) {
    let state = scramble(seed) ^ Math.floor(seed / 2 ** 32);
    for (let at = 0; at < topic.length; at++) state = Math.imul(state, 31) + topic.charCodeAt(at);
    this.state = scramble(scramble(state) + index);
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return (scramble(this.state) >>> 0) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }

  happens(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: readonly [T, ...T[]]): T {
    return choices[this.below(choices.length)] ?? choices[0];
  }
}
