const { existsSync, writeFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');
const t = require('io-ts');
const { plan } = require('../../../dist/application/planning/plan');
const { always, job, stopIfAbandoned } = require('../../../dist/infrastructure/http/work/job');

/** A plan that gives Acme to Sam, and then keeps its thread busy until the test says so, through a file. */
exports.hold = job(__filename, 'hold', t.string, (engine, signal) =>
  plan(engine, [{ line: 1, value: { type: 'TransferRecord', id: 'acme', owner: 'user:sam' } }], {}, () => {
    writeFileSync(`${signal}.held`, '');
    while (!existsSync(`${signal}.free`)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  }),
);

exports.fail = job(__filename, 'fail', t.string, (_, message) => {
  throw new Error(message);
});

exports.whichThread = job(
  __filename,
  'which thread',
  t.boolean,
  ({ position }, fails) => {
    if (fails) throw new Error('a fault');
    return { isMainThread, position };
  },
  always,
);

/** Works for ever, unless its caller goes away. It tells both through files. */
exports.endless = job(__filename, 'endless', t.string, (_, signal) => {
  writeFileSync(`${signal}.held`, '');
  try {
    for (;;) stopIfAbandoned();
  } finally {
    writeFileSync(`${signal}.stopped`, '');
  }
});
