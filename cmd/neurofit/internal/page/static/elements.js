// @ts-check
// Everything that comes from the user's file is set as text, never as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

/** @param {string} id */
export const box = (id) => find(id, HTMLElement);

/** @param {string} tag @param {...(string | Node)} content */
export function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

/** @param {string} text */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1) + ".";
}

/** @param {string} message Empty hides the box. */
export function showError(message) {
  box("error").textContent = message;
  box("error").hidden = !message;
  if (message) box("error").scrollIntoView({ block: "nearest" });
  // The server names a choice that settles the matter in these quotes.
  if (message.includes("“")) find("reading-choices", HTMLDetailsElement).open = true;
}
