// The HTML report's filter, and its links to folded entries. The report holds this text, and reads well without it.

const search = /** @type {HTMLElement} */ (document.querySelector("search"));
const input = /** @type {HTMLInputElement} */ (search.querySelector("input"));
const matches = /** @type {HTMLOutputElement} */ (search.querySelector("output"));

/** Shows only the entries that hold the filter's text, in any letter case. */
function filter() {
  const wanted = input.value.trim().toLowerCase();
  let shown = 0;
  for (const section of document.querySelectorAll("section")) {
    const entries = /** @type {HTMLElement[]} */ ([...section.querySelectorAll(".list > *")]);
    for (const entry of entries) {
      entry.hidden = !entry.textContent?.toLowerCase().includes(wanted);
    }
    const count = entries.filter((entry) => !entry.hidden).length;
    section.hidden = count === 0;
    shown += section.matches(".index, .changes") ? 0 : count;
  }
  matches.value = wanted ? `${shown} ${shown === 1 ? "test matches" : "tests match"}` : "";
}

/**
 * Unfolds the entry that a link leads to, and drops the filter if that hides it.
 * @param {string} hash
 */
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target?.hidden) {
    input.value = "";
    filter();
  }
  if (target instanceof HTMLDetailsElement) {
    target.open = true;
  }
}

search.hidden = false;
input.addEventListener("input", filter);
document.addEventListener("click", (event) => {
  if (event.target instanceof HTMLAnchorElement) {
    reveal(event.target.hash);
  }
});
reveal(location.hash);
