// Turns what a visitor types, pastes, composes and taps into text and named keys.
// Text comes from an unseen textarea, because only a real field gets dead keys, input methods and a phone's keyboard.
import { all, element } from "./dom.js";

/** @typedef {{text(text: string): void, key(name: string): void, leave(): void}} Listener */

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
    listener.text((event.clipboardData?.getData("text/plain") ?? "").replace(/\r\n?/g, "\n"));
  });
  // Moving the focus would undo a selection, so after one it stays where it is until the next key.
  terminal.addEventListener("click", () => hasSelection() || focus());

  field.addEventListener("input", (event) => /** @type {InputEvent} */ (event).isComposing || flush(listener));
  field.addEventListener("compositionstart", () => field.classList.add("composing"));
  field.addEventListener("compositionend", () => {
    field.classList.remove("composing");
    flush(listener);
  });

  for (const button of all("#touch-keys button")) {
    // Keeps the focus in the field, and with it a phone's keyboard on the screen.
    button.addEventListener("mousedown", (event) => event.preventDefault());
    button.addEventListener("click", () => {
      const wasHeld = takeControl();
      if (button.dataset.key) {
        listener.key(button.dataset.key);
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
  if (event.isComposing || event.metaKey || event.altKey) {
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
    listener.key(name);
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
  if (takeControl() && HAS_CONTROL_CODE.test(text)) {
    listener.key(`Ctrl+${text}`);
  } else {
    listener.text(text);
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
