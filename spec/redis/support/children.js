import { spawn } from 'node:child_process';

const living = new Set();
process.on('exit', () => living.forEach((child) => child.kill('SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

/** Starts a process that does not outlive this one. `exited` gives its exit code. */
export function startChild(command, args) {
  const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  living.add(child);
  const exited = new Promise((resolve, reject) => child.on('close', resolve).on('error', reject)).finally(
    () => living.delete(child),
  );
  return { child, exited, kill: () => (child.kill('SIGKILL'), exited) };
}
