// What Node, Bun and Deno call to show an object in the console.
// The cast gives the key a type of its own, which a computed method name needs.
export const inspectKey: unique symbol = Symbol.for('nodejs.util.inspect.custom') as never;
