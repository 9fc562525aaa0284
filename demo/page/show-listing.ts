import { byId, element } from './dom.js';

/** A source file in pieces. The kind of plain text is empty. */
export type Listing = readonly (readonly [kind: string, text: string])[];

/** Shows the source of a file of `panel` beside that panel. */
export function showListing(panel: string, listing: Listing, file = 'drive.ts'): void {
  const path = `demo/panels/${panel}/${file}`;
  const pieces = listing.map(([kind, text]) => (kind ? element('span', { className: kind }, text) : text));
  byId(`${panel}-code`, HTMLElement).append(
    element(
      'figure',
      {},
      element('figcaption', {}, path),
      // It may scroll, so the keyboard must reach it.
      element('pre', { tabIndex: 0, role: 'group', ariaLabel: path }, element('code', {}, ...pieces)),
    ),
  );
}
