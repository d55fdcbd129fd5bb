/** Tests are transpiled one by one; `npm run typecheck` checks the types of the source. */
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/test/tsconfig.json' }] },
  // Looking a global up through jest's sandbox is slow, and the property tests do it millions of times.
  sandboxInjectedGlobals: ['Array', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Set', 'String'],
  testTimeout: 120_000,
  maxWorkers: Math.min(4, require('node:os').availableParallelism()),
};
