/** Reads a file of one JSON value a line, in Node or in a browser. `path` starts at the repository's root. */
export async function readJsonLines(path: string) {
  const text = await readText(path);
  return text
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map((line) => JSON.parse(line));
}

async function readText(path: string): Promise<string> {
  if (!('__karma__' in globalThis)) {
    const { readFile } = await import(/* webpackIgnore: true */ 'node:fs/promises');
    return readFile(path, 'utf8');
  }
  const response = await fetch(`/base/${path}`);
  if (!response.ok) throw new Error(`Could not read ${path}: HTTP ${response.status}`);
  return response.text();
}
