import fc, { type Random } from 'fast-check';

/** Choices drawn from fast-check's seeded source. */
export class Dice {
  constructor(private readonly random: Random) {}

  between(min, max) {
    return this.random.nextInt(min, max);
  }

  chance(percent) {
    return this.between(1, 100) <= percent;
  }

  pick(choices) {
    const list = [...choices];
    return list.length === 0 ? undefined : list[this.between(0, list.length - 1)];
  }

  weighted(weights: Record<string, number>) {
    return this.pick(Object.entries(weights).flatMap(([choice, weight]) => Array(weight).fill(choice)));
  }

  /** The value, or now and then nothing, which leaves its field out of the command. */
  maybe(percent, value) {
    return this.chance(percent) ? value : undefined;
  }

  several(min, max, make) {
    return Array.from({ length: this.between(min, max) }, make);
  }
}

export class Dices extends fc.Arbitrary<Dice> {
  generate = (random) => new fc.Value(new Dice(random.clone()), undefined);
  canShrinkWithoutContext = (value): value is Dice => value instanceof Dice;
  shrink = () => fc.Stream.nil<fc.Value<Dice>>();
}
