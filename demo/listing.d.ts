/** What listing-loader.js makes of a source file. */
declare module '*?listing' {
  const listing: import('./page/show-listing.js').Listing;
  export default listing;
}
