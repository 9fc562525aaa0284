import { first, fromEvent, map, Observable, startWith } from 'rxjs';

/** The element with this id, which must be of this class. */
export function byId<E extends HTMLElement>(id: string, type: new () => E): E {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new TypeError(`#${id} must be an ${type.name}`);
  return found;
}

/** A new element. Strings among its children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/** Sets an element's text. The same text is left alone, or a screen reader would say it again. */
export function setText(target: string | HTMLElement, text: string | number): void {
  const node = typeof target === 'string' ? byId(target, HTMLElement) : target;
  if (node.textContent !== String(text)) node.textContent = String(text);
}

export function onClick(id: string, listener: () => void): void {
  const button = byId(id, HTMLButtonElement);
  button.addEventListener('click', () => button.ariaDisabled !== 'true' && listener());
}

/** A button with `disabled` would drop the keyboard's focus, so it is only marked, and `onClick` obeys that. */
export function setEnabled(id: string, isEnabled: boolean): void {
  byId(id, HTMLButtonElement).ariaDisabled = String(!isEnabled);
}

/** A slider's value, now and as it moves. The output with the id `<id>-value` shows it. */
export function slider(id: string, unit = ''): Observable<number> {
  const input = byId(id, HTMLInputElement);
  const values = fromEvent(input, 'input').pipe(
    startWith(undefined),
    map(() => input.valueAsNumber),
  );
  values.subscribe((value) => setText(`${id}-value`, `${value.toLocaleString('en')} ${unit}`.trim()));
  return values;
}

/** Whether any of an element is in the viewport, as that changes. */
export function onScreen(target: Element): Observable<boolean> {
  return new Observable((subscriber) => {
    const observer = new IntersectionObserver((entries) =>
      entries.forEach(({ isIntersecting }) => subscriber.next(isIntersecting)),
    );
    observer.observe(target);
    return () => observer.disconnect();
  });
}

/** Emits once, when an element first comes into view. That is when a panel shows what it can do. */
export function firstSeen(target: Element): Observable<unknown> {
  return onScreen(target).pipe(first(Boolean));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
