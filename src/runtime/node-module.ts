import type { AsyncContext } from './async-context.js';

interface NodeModules {
  async_hooks: { AsyncResource: new (type: string) => AsyncContext };
  os: { availableParallelism(): number };
  worker_threads: { parentPort: MessagePort | null };
}

interface NodeGlobals {
  process?: { getBuiltinModule?<Name extends keyof NodeModules>(name: Name): NodeModules[Name] };
}

/** One of Node's modules, or `undefined` elsewhere. Asked for at run time, so that no bundler sees an import. */
export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  // Node's globals are not declared.
  return (globalThis as NodeGlobals).process?.getBuiltinModule?.(name);
}
