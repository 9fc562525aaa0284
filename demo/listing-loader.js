// Turns `import listing from './drive.js?listing'` into [kind, text] pieces of that file, after its imports.
import typescript from 'typescript';

export default function listingLoader(source) {
  const file = 'listing.ts';
  const host = {
    getCompilationSettings: () => ({}),
    getCurrentDirectory: () => '/',
    getScriptSnapshot: () => typescript.ScriptSnapshot.fromString(source),
    getScriptVersion: () => '1',
  };
  const service = typescript.createLanguageService(host, undefined, typescript.LanguageServiceMode.Syntactic);
  const libraryNames = [...source.matchAll(/import (?:type )?\{([^}]*)\} from 'rx-futures/g)].flatMap(
    ([, names]) => names.match(/\w+/g),
  );
  let end = /^(import [^;]*;\s*)*/.exec(source)[0].length;
  const spans = service.getSyntacticClassifications(file, { start: end, length: source.length - end });
  const pieces = [];
  for (const { classificationType, textSpan } of spans) {
    const text = source.slice(textSpan.start, textSpan.start + textSpan.length);
    const isFromLibrary = classificationType === 'identifier' && libraryNames.includes(text);
    const kind = isFromLibrary ? 'library' : classificationType;
    if (textSpan.start < end || !['library', 'keyword', 'comment', 'string', 'number'].includes(kind))
      continue;
    pieces.push(['', source.slice(end, textSpan.start)], [kind, text]);
    end = textSpan.start + textSpan.length;
  }
  return `export default ${JSON.stringify([...pieces, ['', source.slice(end)]])};`;
}
