/** A fault in what the user gave. The command line prints its message alone and exits with 2. */
export class InputError extends Error {
  override name = 'InputError';

  constructor(
    /** The file with its line (`trace.csv:12`), or the scenario key (`cache.capacity`). */
    readonly place: string,
    readonly problem: string,
    readonly remedy?: string,
  ) {
    super(`${place}: ${problem}${remedy ? `\n  ${remedy}` : ''}`);
  }
}

/** A user's text for a message: quoted, cut short, with control characters escaped. */
export function quote(value: unknown): string {
  const text = typeof value === 'string' ? value : typeof value === 'object' ? JSON.stringify(value) : String(value);
  const short = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return typeof value === 'string' ? JSON.stringify(short) : short;
}

/** Edits between two words, where swapping neighbours counts as one. */
function distance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  rows[0] = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replace = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        replace,
        swapped ? rows[i - 2][j - 2] + 1 : replace,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The known name that `word` is most likely a slip for, if any is near enough. */
export function nearestName(word: string, known: Iterable<string>): string | undefined {
  const typed = word.slice(0, 60).toLowerCase();
  let best: string | undefined;
  let fewest = Math.max(1, Math.ceil(typed.length / 3)) + 1;
  for (const choice of known) {
    const edits = distance(typed, choice.slice(0, 60).toLowerCase());
    if (edits < fewest) [best, fewest] = [choice, edits];
  }
  return best;
}

/** The remedy for an unknown name: the nearest known one, or else the choices. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const choices = [...known];
  const best = nearestName(word, choices);
  if (best !== undefined) return `did you mean ${quote(best)}?`;
  if (choices.length === 0) return 'leave it out';
  return `choose from: ${choices.slice(0, 30).join(', ')}${choices.length > 30 ? ', ...' : ''}`;
}

/** A scheme has done what the interface forbids. */
export class ContractError extends InputError {
  constructor(scheme: string, rule: string, evidence: string) {
    super(`scheme ${scheme}`, `it breaks the rule that ${rule}`, evidence);
  }
}
