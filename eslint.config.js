const js = require('@eslint/js');
const ts = require('typescript-eslint');

const OUTSIDE = ['node:*', '@nestjs/*', '@eventstore/*', 'better-sqlite3', 'pg', 'commander'];

const CLOSED_KERNEL = {
  group: ['**/projections/**'],
  message: 'Use what src/projections/index.ts exports: record numbers, ticks and bit sets stay behind it.',
};

const TRACKED_MEMOS = {
  group: ['**/domain/memo'],
  importNames: ['memo', 'weakMemo'],
  message: 'Use that of storage/cached.ts, which a commit can invalidate.',
};

/** Imports point one way: infrastructure → application → projections → domain. */
const layer = (name, above, packages, ...more) => ({
  files: [`src/${name}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            group: above.flatMap((other) => [`**/${other}`, `**/${other}/**`]),
            message: `${name} sits below that layer.`,
          },
          { group: packages, message: `${name} does no I/O and knows no framework.` },
          ...more,
        ].filter(({ group }) => group.length > 0),
      },
    ],
  },
});

module.exports = ts.config(
  { ignores: ['dist', 'coverage', '**/node_modules'] },
  js.configs.recommended,
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['{test,bench,examples}/**/*.ts'],
    extends: [ts.configs.recommended],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: require('globals').node } },
  layer('domain', ['projections', 'application', 'infrastructure'], OUTSIDE),
  layer('projections', ['application', 'infrastructure'], OUTSIDE),
  {
    ...layer('projections', ['application', 'infrastructure'], OUTSIDE, TRACKED_MEMOS),
    // These keep nothing across commits.
    ignores: ['src/projections/access-history/**', '**/{classify,lookups}.ts'],
  },
  layer('application', ['infrastructure'], [...OUTSIDE, '!node:crypto', '!node:timers'], CLOSED_KERNEL),
  layer('infrastructure', [], [], CLOSED_KERNEL),
  {
    files: ['src/{application,infrastructure}/**'],
    // There it is the server's word for a place in a stream.
    ignores: ['src/infrastructure/stores/eventstoredb/**'],
    rules: {
      'no-restricted-properties': ['error', { property: 'revision', message: 'It belongs to src/projections.' }],
    },
  },
  {
    files: ['src/{domain,projections}/**'],
    rules: { 'no-restricted-globals': ['error', 'Date', 'performance', 'process', 'console', 'setTimeout'] },
  },
);
