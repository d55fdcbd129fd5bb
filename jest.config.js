/** Tests are transpiled one by one; `npm run typecheck` checks the types of the source. */
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/test/tsconfig.json' }] },
  testTimeout: 120_000,
  maxWorkers: Math.min(4, require('node:os').availableParallelism()),
};
