import { ZONE_NAME } from "../../time/read/zone.js";
import { MARKS, type Token, tokenize } from "./tokens.js";

/** A number of runs, as in "3 times". In "on 15 times 3", the number before "times" is not one. */
export const RUN_COUNT: string = String.raw`(\d+)(?: times?(?! \d+(?:$|[ ,)]))| occurrences?| runs|x)`;

/** The words that lead a clause, and so end a value of any length, such as a date. */
const KEYWORD = `at|on|in|from|between|during|after|before|starting|beginning|until|till|ending|for|except|excluding|every|each|only|but|also|aligned|synchronized|roll|rolling|times|${RUN_COUNT}|twice|thrice|immediately|with|jitter|aftercompletion|hourly|daily|weekly|monthly|yearly`;

/** What stands between the items of a list. */
export const LIST_SEPARATOR = "[,;](?: ?(?:and|&))?|and|&";

/** A zone that needs no "in" before it. */
export const BARE_ZONE: string = `\\(?(?:${ZONE_NAME})`;

const VALUE_END = `[,;&()|]|and|${KEYWORD}`;
const LONGEST_VALUE = 16;
const compiled = new Map<string, RegExp>();

/** A pattern of the grammar, compiled at its first use. It matches whole tokens only. */
function compile(pattern: string): RegExp {
  let expression = compiled.get(pattern);
  if (!expression) {
    expression = new RegExp(`(?:${pattern})(?:(?<=[${MARKS}])|(?![^ ${MARKS}]))`, "y");
    compiled.set(pattern, expression);
  }
  return expression;
}

/** Moves through the tokens of a text. Patterns are regular expressions over its words, as {@link Token} spells them. */
export class Scanner {
  /** The text as it was typed. */
  readonly text: string;
  /** The number of tokens taken. Setting it back undoes what was taken since. */
  position = 0;
  readonly #tokens: readonly Token[];
  /** The tokens' words, spaced as they were typed, and where each starts in them. */
  readonly #words: string;
  readonly #starts: number[] = [];

  constructor(text: string) {
    this.text = text;
    this.#tokens = tokenize(text);
    let words = "";
    for (const { word, start } of this.#tokens) {
      if (text[start - 1] === " ") words += " ";
      this.#starts.push(words.length);
      words += word;
    }
    this.#words = words;
  }

  /** The next word, or `""` at the end. */
  get next(): string {
    return this.#tokens[this.position]?.word ?? "";
  }

  /** Where the next token starts in the typed text. */
  get offset(): number {
    return this.#tokens[this.position]?.start ?? this.text.length;
  }

  /** Whether a pattern comes next. */
  sees(pattern: string): boolean {
    return this.#match(pattern) !== null;
  }

  /** Takes a pattern if it comes next, and gives its match and groups. */
  take(pattern: string): readonly (string | undefined)[] | undefined {
    const match = this.#match(pattern);
    if (!match) return undefined;
    const end = match.index + match[0].length;
    while ((this.#starts[this.position] ?? Infinity) < end) this.position++;
    return match;
  }

  /** Applies a rule, and takes nothing unless it gives a result. */
  attempt<Result>(rule: () => Result | undefined): Result | undefined {
    const { position } = this;
    const result = rule();
    if (result === undefined) this.position = position;
    return result;
  }

  /** Takes the longest run of words that a reader of values accepts. It ends before any keyword or list separator. */
  value<Value>(match: (text: string) => Value | undefined): Value | undefined {
    const first = this.position;
    const start = this.#starts[first];
    while (this.position - first < LONGEST_VALUE && this.next && !this.sees(VALUE_END)) this.position++;
    for (; this.position > first; this.position--) {
      const value = match(this.#words.slice(start, this.#starts[this.position]).trimEnd());
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** Applies a rule to each item of a list. The list ends before the first item that the rule does not accept. */
  list<Item>(rule: () => Item | undefined): Item[] {
    const items: Item[] = [];
    for (
      let item = this.attempt(rule);
      item !== undefined;
      item = this.attempt(() => this.take(LIST_SEPARATOR) && rule())
    )
      items.push(item);
    return items;
  }

  /** Takes the words up to the next keyword, the end of a group or `stop`, and gives them as typed. */
  phrase(stop?: string): string {
    const first = this.position;
    let last = first;
    for (let depth = 0; this.next !== "" && (depth > 0 || !this.sees("[|)]")); ) {
      const startsWord = this.next === "," || /[ ,;]/.test(this.text[this.offset - 1] ?? " ");
      if (depth === 0 && startsWord && (this.sees(KEYWORD) || (stop && this.position > first && this.sees(stop))))
        break;
      if (this.sees("[()]")) depth += this.next === "(" ? 1 : -1;
      const isSeparator = this.sees("[,;]|and");
      this.position++;
      if (!isSeparator) last = this.position;
    }
    this.position = last;
    return this.typedSince(first);
  }

  /** The typed text of the tokens taken since a position. */
  typedSince(position: number): string {
    return position < this.position ? this.text.slice(this.#tokens[position]?.start, this.offset).trimEnd() : "";
  }

  #match(pattern: string): RegExpExecArray | null {
    const expression = compile(pattern);
    expression.lastIndex = this.#starts[this.position] ?? this.#words.length;
    return expression.exec(this.#words);
  }
}
