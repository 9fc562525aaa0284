import { run } from '../scheduler/run-program.js';
import { useLongTimeout } from '../support/long-timeout.js';

const pathTo = (file) => JSON.stringify(new URL(file, import.meta.url).href);
const numbers = (count) => Array.from({ length: count }, (_, n) => String(n));

/** Runs `program` in a process of its own, with a `pool` of one `worker` that prints. */
function runWithPool(program, poolOptions = {}, workerOptions = {}) {
  return run(`
    const { Worker } = await import('node:worker_threads');
    const { WorkerPool } = await import(${pathTo('../../src/worker/index.js')});
    const options = { execArgv: [], ...${JSON.stringify(workerOptions)} };
    let worker;
    const pool = new WorkerPool(
      () => (worker = new Worker(new URL(${pathTo('./fixtures/printing.js')}), options)),
      { size: 1, ...${JSON.stringify(poolOptions)} },
    );
    const spin = (onStart) => {
      const future = pool.submit('printAndSpin', 2000, { onProgress: () => onStart(future) });
    };
    ${program}`);
}

describe('What a task prints in Node', () => {
  useLongTimeout();

  for (const [when, program] of Object.entries({
    'the program ends': `await pool.submit('print', 2000);`,
    'the pool shuts down': `pool.submit('print', 2000); pool.shutdown();`,
    'shutdownNow ends the task': `spin(() => pool.shutdownNow());`,
    'the task is killed': `spin((future) => future.cancel());`,
    'the worker exits': `await pool.submit('printAndExit', 2000).settled();`,
  })) {
    it(`all arrives when ${when}`, () => {
      expect(runWithPool(program, { killAfter: 0 })).toEqual({ status: 0, said: numbers(2000), stderr: '' });
    });
  }

  it('arrives before its result, after what the script printed as it loaded', () => {
    const program = `await pool.submit('print', 50); say('done'); process.exit();`;
    const { said } = runWithPool(program, {}, { argv: ['loudly'] });
    expect(said).toEqual(['a', 'b', 'c', ...numbers(50), 'done']);
  });

  it('arrives on stderr before its failure', () => {
    const { stderr } = runWithPool(`await pool.submit('complain', 50).settled(); console.error('done');`);
    expect(stderr.trim().split('\n')).toEqual([...numbers(50), 'done']);
  });

  it('may be bytes or encoded text, and may end the stream', () => {
    const said = ['bytes', 'hex', 'end'];
    expect(runWithPool(`await pool.submit('writeAndEnd');`)).toEqual({ status: 0, said, stderr: '' });
  });

  it("goes to the worker's own stream if it has one, even if that is read late", () => {
    const program = `
      await pool.submit('print', 3);
      pool.shutdown();
      say(JSON.stringify((await worker.stdout.toArray()).join('')));`;
    expect(runWithPool(program, {}, { stdout: true }).said).toEqual(['"0\\n1\\n2\\n"']);
  });

  it('holds up no task if nobody reads that stream', () => {
    const program = `await pool.submit('print', 2000); say('done'); pool.shutdown();`;
    const outcome = runWithPool(program, {}, { stdout: true, argv: ['loudly'] });
    expect(outcome).toEqual({ status: 0, said: ['done'], stderr: '' });
  });
});

describe('A Node program with a WorkerPool', () => {
  useLongTimeout();

  it('ends although warm workers are loading', () => {
    expect(runWithPool('', { minSize: 1, loadTimeout: { hours: 1 } }).status).toBe(0);
  });

  it('ends although an idleTimeout has yet to run out', () => {
    expect(runWithPool(`await pool.submit('print', 0);`, { idleTimeout: { hours: 1 } }).status).toBe(0);
  });

  it('loses an idle worker on the default scheduler while something else keeps it alive', () => {
    const program = `
      await pool.submit('print', 0);
      const alive = setInterval(() => {}, 1000);
      worker.on('exit', () => (say(String(pool)), clearInterval(alive)));`;
    const { said } = runWithPool(program, { idleTimeout: 1 });
    expect(said).toEqual(['WorkerPool[0 of 1 active, 0 queued, 0 workers]']);
  });
});
