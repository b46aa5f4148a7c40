
// Finds the words in which two texts differ.

/** The search is quadratic. Past this many pairs of words, it compares them by position. */
const MOST_PAIRS = 4_000_000;

const wordsOf = (text) => text.match(/[\p{L}\p{N}_]+|\s+|[^]/gu) ?? [];

/** For each of two lists, whether each item is outside a longest common subsequence. */
function unmatched(first, second) {
  const flags = [first, second].map((list) => list.map(() => true));
  const match = (i, j) => (flags[0][i] = flags[1][j] = false);
  let [start, rows, columns] = [0, first.length, second.length];
  for (; start < Math.min(rows, columns) && first[start] === second[start]; start++) match(start, start);
  while (start < Math.min(rows, columns) && first[rows - 1] === second[columns - 1]) match(--rows, --columns);

  if ((rows - start) * (columns - start) > MOST_PAIRS) {
    for (let i = start; i < Math.min(rows, columns); i++) if (first[i] === second[i]) match(i, i);
    return flags;
  }
  const width = columns - start + 1;
  const common = new Uint16Array((rows - start + 1) * width);
  const at = (i, j) => (i - start) * width + j - start;
  for (let i = rows - 1; i >= start; i--) {
    for (let j = columns - 1; j >= start; j--) {
      common[at(i, j)] =
        first[i] === second[j]
          ? common[at(i + 1, j + 1)] + 1
          : Math.max(common[at(i + 1, j)], common[at(i, j + 1)]);
    }
  }
  for (let i = start, j = start; i < rows && j < columns; ) {
    if (first[i] === second[j]) match(i++, j++);
    else if (common[at(i + 1, j)] >= common[at(i, j + 1)]) i++;
    else j++;
  }
  return flags;
}

/** Both texts as nodes, with what differs marked. White space is marked only if nothing else differs. */
function contrasted(texts) {
  const words = texts.map(wordsOf);
  const flags = unmatched(...words);
  const isVisible = (word) => /\S/.test(word);
  const inLayoutOnly = !words.some((list, side) => list.some((word, at) => flags[side][at] && isVisible(word)));
  return words.map((list, side) => {
    const runs = [];
    list.forEach((word, at) => {
      const differs = flags[side][at] && (inLayoutOnly || isVisible(word));
      const text = differs && inLayoutOnly ? word.replaceAll(" ", "·").replaceAll("\n", "⏎\n") : word;
      if (runs.at(-1)?.differs === differs) runs.at(-1).text += text;
      else runs.push({ differs, text });
    });
    return runs.map(({ differs, text }) => (differs ? element("mark", text) : text));
  });
}
