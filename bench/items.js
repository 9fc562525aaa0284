const itemLists = new Map();

/** The numbers below `count`. Making them is no part of anyone's work, so each list is made once. */
export function items(count) {
  if (!itemLists.has(count)) itemLists.set(count, [...Array(count).keys()]);
  return itemLists.get(count);
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const job = async (item) => item;

/** Every piece of work handles the numbers below `count` and returns their sum, so a lost or doubled item shows. */
export function checkSum(name, total, count) {
  const expected = (count * (count - 1)) / 2;
  if (total !== expected) throw new Error(`The sum of "${name}" is ${total}, not ${expected}`);
}

/** Work that awaits `start(item)` for one item after another. */
export const inTurn = (start) => async (count) => {
  let total = 0;
  for (let item = 0; item < count; item++) total += await start(item);
  return total;
};

/** Work that calls `start(item)` for every item, and then awaits them all. */
export const atOnce = (start) => async (count) =>
  sum(await Promise.all(items(count).map((item) => start(item))));
