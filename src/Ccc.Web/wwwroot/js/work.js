// Knows which machines hold a visitor's work, and asks before any of it is lost.
import { element } from "./dom.js";

/** A game or a demonstration holds nothing worth a question. */
const WORKPLACES = ["shell", "own"];

const question = element("question", HTMLDialogElement);

/** The programs that have been typed into. @type {Map<string, "unsaved" | "saving" | "saved">} */
const work = new Map();

// Ctrl+W erases a word in a shell, but a browser closes the tab.
addEventListener("beforeunload", (event) => {
  if ([...work.values()].some((state) => state !== "saved")) {
    event.preventDefault();
  }
});

/** @param {string} id */
export function noteTyping(id) {
  if (WORKPLACES.includes(id)) {
    work.set(id, "unsaved");
  }
}

/** @param {string} id */
export function noteSaving(id) {
  if (work.has(id)) {
    work.set(id, "saving");
  }
}

/**
 * What was typed while the script was being written is not in it.
 * @param {string} id
 */
export function noteSaved(id) {
  if (work.get(id) === "saving") {
    work.set(id, "saved");
  }
}

/** @param {string} id */
export function forget(id) {
  work.delete(id);
}

/**
 * Not confirm(), whose default answer is yes: the space in a line that was meant for the terminal would give it.
 * @param {string} id
 * @returns {Promise<boolean>}
 */
export async function mayDiscard(id) {
  if (!work.has(id)) {
    return true;
  }
  // A field that gets its focus back from a dialog has no caret, and takes no text.
  element("keyboard").blur();
  question.returnValue = "";
  question.showModal();
  await new Promise((resolve) => question.addEventListener("close", resolve, { once: true }));
  return question.returnValue === "discard";
}
