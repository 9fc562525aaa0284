// Where the host lacks these symbols, compilers of `using` fall back to the registered ones.
// The casts give each key a type of its own, which a computed method name needs.
export const disposeKey: unique symbol = (Symbol.dispose ?? Symbol.for('Symbol.dispose')) as never;
export const asyncDisposeKey: unique symbol = (Symbol.asyncDispose ??
  Symbol.for('Symbol.asyncDispose')) as never;
