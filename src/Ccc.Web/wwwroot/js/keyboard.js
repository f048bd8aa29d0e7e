// Turns what a visitor types, pastes, composes and taps into text and named keys.
// Text comes from an unseen textarea, because only a real field gets dead keys, input methods and a phone's keyboard.
/** @import { Input } from "./messages.js" */
import { all, element } from "./dom.js";

/** @typedef {{input(input: Input): void, scroll(pages: number): void, leave(): void}} Listener */

/** The browser's names for keys, and ours. */
const KEY_NAMES = new Map([
  ["Enter", "Enter"],
  ["Backspace", "Backspace"],
  ["Tab", "Tab"],
  ["Escape", "Esc"],
  ["ArrowUp", "Up"],
  ["ArrowDown", "Down"],
  ["ArrowLeft", "Left"],
  ["ArrowRight", "Right"],
  ["Home", "Home"],
  ["End", "End"],
  ["Delete", "Delete"],
  ["PageUp", "PageUp"],
  ["PageDown", "PageDown"],
]);
const HAS_CONTROL_CODE = /^[a-z@[\\\]^_]$/i;
const LEAVE_KEY = "Ctrl+]";
const SCROLL_KEYS = new Map([
  ["PageUp", -1],
  ["PageDown", 1],
]);
/** The keyCode of a key that an input method has used for itself. */
const INPUT_METHOD_KEY = 229;
const RIGHT_BUTTON = 2;
const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.userAgent);

const terminal = element("terminal");
const field = element("keyboard", HTMLTextAreaElement);
const control = element("control");

export function focus() {
  field.focus({ preventScroll: true });
}

/** @param {Listener} listener */
export function listen(listener) {
  terminal.addEventListener("keydown", (event) => onKeyDown(event, listener));
  terminal.addEventListener("paste", (event) => {
    event.preventDefault();
    finishComposing();
    const text = event.clipboardData?.getData("text/plain") ?? "";
    listener.input({ type: "paste", text: text.replace(/\r\n?/g, "\n") });
  });
  terminal.addEventListener("pointerdown", offerPaste);
  for (const type of ["pointermove", "pointerup", "pointercancel"]) {
    terminal.addEventListener(type, (event) => withdrawPaste(/** @type {PointerEvent} */ (event)));
  }
  // Moving the focus would undo a selection, so after one it stays where it is until the next key.
  terminal.addEventListener("click", () => hasSelection() || focus());

  field.addEventListener("input", (event) => {
    if (!(/** @type {InputEvent} */ (event).isComposing)) {
      flush(listener);
    } else if (control.ariaPressed === "true") {
      finishComposing();
    }
  });
  field.addEventListener("contextmenu", focus);
  field.addEventListener("compositionstart", () => field.classList.add("composing"));
  field.addEventListener("compositionend", () => {
    field.classList.remove("composing");
    flush(listener);
  });

  for (const button of all("#touch-keys button")) {
    // Keeps the focus in the field, and with it a phone's keyboard on the screen.
    button.addEventListener("mousedown", (event) => event.preventDefault());
    button.addEventListener("click", () => {
      finishComposing();
      const wasHeld = takeControl();
      if (button.dataset.key) {
        listener.input({ type: "key", name: button.dataset.key });
      } else {
        control.ariaPressed = String(!wasHeld);
        focus();
      }
    });
  }
}

/**
 * @param {KeyboardEvent} event
 * @param {Listener} listener
 */
function onKeyDown(event, listener) {
  const isInputMethods = event.keyCode === INPUT_METHOD_KEY || (event.isComposing && event.key !== "Tab");
  if (isInputMethods || event.metaKey || event.altKey) {
    return;
  }
  const pages = event.shiftKey && SCROLL_KEYS.get(event.key);
  if (pages) {
    event.preventDefault();
    listener.scroll(pages);
    return;
  }
  const name = nameOf(event);
  if (!IS_APPLE && (name === "Ctrl+V" || (name === "Ctrl+C" && hasSelection()))) {
    // The browser pastes or copies. The selection then goes, so that the next Ctrl+C reaches the guest.
    setTimeout(focus);
    return;
  }
  if (name || (event.key.length === 1 && !event.ctrlKey)) {
    focus();
  }
  if (name === LEAVE_KEY) {
    event.preventDefault();
    listener.leave();
  } else if (name) {
    event.preventDefault();
    finishComposing();
    listener.input({ type: "key", name });
  }
}

/**
 * Our name for a key, or nothing where it types text or belongs to the browser.
 * @param {KeyboardEvent} event
 */
function nameOf(event) {
  if (!event.ctrlKey) {
    return event.key === "Tab" && event.shiftKey ? undefined : KEY_NAMES.get(event.key);
  }
  if (event.key.startsWith("Arrow")) {
    return `Ctrl+${KEY_NAMES.get(event.key)}`;
  }
  // On a layout without Latin letters, the key's place says which letter it is.
  const key = /^[^ -~]$/u.test(event.key) ? event.code.replace("Key", "") : event.key;
  const isBrowsers = event.shiftKey && /[a-z]/i.test(key);
  return HAS_CONTROL_CODE.test(key) && !isBrowsers ? `Ctrl+${key.toUpperCase()}` : undefined;
}

/** @param {Listener} listener */
function flush(listener) {
  const text = field.value;
  field.value = "";
  if (text === "") {
    return;
  }
  const isControlKey = takeControl() && HAS_CONTROL_CODE.test(text);
  listener.input(isControlKey ? { type: "key", name: `Ctrl+${text}` } : { type: "text", text });
}

/** A phone's keyboard holds each word back until it ends. Losing the focus ends it, so it goes in before a key. */
function finishComposing() {
  if (field.classList.contains("composing")) {
    field.blur();
    focus();
  }
}

/**
 * A browser's menu has Paste only over a field, so ours spreads under a right click or a finger.
 * It does not where that would copy instead: with a selection, or under a finger on text.
 * @param {PointerEvent} event
 */
function offerPaste(event) {
  const isOnText = event.target instanceof HTMLSpanElement;
  const isRightClick = event.button === RIGHT_BUTTON || (IS_APPLE && event.ctrlKey);
  const mayOpenMenu = event.pointerType === "mouse" ? isRightClick : !isOnText;
  field.classList.toggle("spread", mayOpenMenu && !hasSelection());
}

/**
 * On Windows the menu opens after the button is released, so a mouse has to move first.
 * @param {PointerEvent} event
 */
function withdrawPaste(event) {
  const isOver = event.pointerType !== "mouse" || event.type === "pointermove";
  if (isOver && event.buttons === 0) {
    field.classList.remove("spread");
  }
}

/** Releases the Ctrl button, and says whether it was held. */
function takeControl() {
  const wasHeld = control.ariaPressed === "true";
  control.ariaPressed = "false";
  return wasHeld;
}

function hasSelection() {
  const selection = getSelection();
  return Boolean(selection && !selection.isCollapsed && terminal.contains(selection.anchorNode));
}
