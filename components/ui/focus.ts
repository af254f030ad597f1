/** As a `ref`: moves the focus to an element when it appears, so that a screen reader reads it. */
export function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}
