// Shortens channels' names for small tiles, by leaving out the words that tell least.

/** A word in fewer names than this is what tells them from the rest. */
const COMMON = 4;

const wordsOf = (name: string) => name.split(/\s+/);

/** For each name, one of about `limit` letters that no other has, where there is such a one. */
export function shortNames(names: string[], limit: number) {
  const uses = new Map<string, number>();
  for (const name of names)
    for (const word of new Set(wordsOf(name))) uses.set(word, (uses.get(word) ?? 0) + 1);

  function shorten(name: string) {
    const words = wordsOf(name).map((word) => ({ word, uses: uses.get(word) ?? 0 }));
    const spare = words
      .filter(
        ({ word, uses: count }) => count >= COMMON && (!/\d/.test(word) || count === names.length),
      )
      .sort((a, b) => b.uses - a.uses || b.word.length - a.word.length);
    const kept = new Set(words);
    // A bare number keeps the initial of the word that it went with: "Box 12" becomes "B12".
    const text = () =>
      words
        .flatMap((one, i) => {
          const before = words[i - 1];
          const initial =
            before && !kept.has(before) && /^\d+$/.test(one.word)
              ? before.word.match(/^\p{L}/u)
              : null;
          return kept.has(one) ? [(initial?.[0] ?? '') + one.word] : [];
        })
        .join(' ');
    for (const word of spare) if (text().length > limit && kept.size > 1) kept.delete(word);
    return text();
  }

  const short = new Map(names.map((name) => [name, shorten(name)]));
  const meanings = new Map<string, number>();
  for (const text of short.values()) meanings.set(text, (meanings.get(text) ?? 0) + 1);
  for (const [name, text] of short) if (meanings.get(text) !== 1) short.set(name, name);
  return short;
}
