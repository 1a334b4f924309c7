// @ts-check
// Fetches the parts of a result, which the server may have dropped.

/** Tells the page that its result is gone. The event's detail says why. */
export const lost = new EventTarget();

/**
 * @param {string} address
 * @returns {Promise<?Blob>} Null if the result is gone.
 */
export async function fetchPart(address) {
  const answer = await fetch(address).catch(() => null);
  if (answer?.ok) return answer.blob();
  if (answer && answer.status !== 410) throw new Error(await answer.text());
  const why = answer ? (await answer.text()).trim() : "The server does not answer; start neurofit serve again.";
  lost.dispatchEvent(new CustomEvent("result", { detail: { address, why } }));
  return null;
}
