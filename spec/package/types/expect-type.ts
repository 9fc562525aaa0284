type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/**
 * `expectType(value).toBe<T>()` compiles only if the value has exactly the type T: not a wider or a narrower
 * one, and not `any`. The value comes first so that T takes no part in inferring it.
 */
export declare function expectType<Actual>(value: Actual): {
  toBe<Expected>(...wrongType: Same<Actual, Expected> extends true ? [] : [actual: never]): void;
};

// @ts-expect-error any is not number
expectType(JSON.parse('1')).toBe<number>();
// @ts-expect-error number is narrower
expectType(Date.now()).toBe<number | string>();
