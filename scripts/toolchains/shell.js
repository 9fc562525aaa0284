import { spawn } from 'node:child_process';

// Each command leads a process group, so that the browsers and servers that it starts end with it.
const running = new Set();
function end(child) {
  try {
    process.kill(-child.pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}
process.on('exit', () => running.forEach(end));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

/** Runs a command line. If that fails or takes too long, it rejects with all that the command printed. */
export function shell(command, { cwd, env, minutes = 3 }) {
  const child = spawn(command, { cwd, env, shell: true, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  running.add(child);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const timer = setTimeout(() => {
    output += `\nIt was stopped after ${minutes} minutes.`;
    end(child);
  }, minutes * 60_000);
  child.on('exit', () => end(child));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) => {
      clearTimeout(timer);
      running.delete(child);
      if (status === 0) resolve();
      else reject(new Error(`$ ${command}\n${output}`));
    });
  });
}
