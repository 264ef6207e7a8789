import { formatOrdinal } from "../../time/read/days.js";

/** A word or a mark of the text. */
export interface Token {
  /** In lower case, and with a number word as digits: "Twenty-five" is "25", and "third" is "3rd". */
  readonly word: string;
  /** Where it starts and ends in the typed text. */
  readonly start: number;
  readonly end: number;
}

/** The marks that are tokens of their own, as the inside of a character class. All else is split at spaces. */
export const MARKS = ",;&()|-";

const CARDINALS =
  "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen";
const ORDINALS =
  "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth";
const TENS = "twenty thirty forty fifty sixty seventy eighty ninety";

let numberWords: ReadonlyMap<string, string> | undefined;

function listNumberWords(): Map<string, string> {
  return new Map([
    ...CARDINALS.split(" ").map((word, index) => [word, String(index + 1)] as const),
    ...TENS.split(" ").map((word, index) => [word, String(index * 10 + 20)] as const),
    ...ORDINALS.split(" ").map((word, index) => [word, formatOrdinal(index + 1)] as const),
    ["thirtieth", "30th"],
  ]);
}

// "Twenty second" is a length of time unless "of" follows.
const TOKEN = new RegExp(
  `(${TENS.replaceAll(" ", "|")})[ -](one|two|three|four|five|six|seven|eight|nine|first|(?<=-)second|second(?= of)|third|fourth|fifth|sixth|seventh|eighth|ninth)(?![^ ${MARKS}])|[${MARKS}]|[^ ${MARKS}]+`,
  "gi",
);

/** Splits clean text into tokens. */
export function tokenize(text: string): Token[] {
  numberWords ??= listNumberWords();
  const tokens: Token[] = [];
  for (const { 0: typed, 1: tens, 2: ones, index } of text.matchAll(TOKEN)) {
    let word = typed.toLowerCase();
    if (tens && ones) word = `${numberWords.get(tens.toLowerCase())?.[0]}${numberWords.get(ones.toLowerCase())}`;
    // "Second" is also a unit, so the grammar decides.
    else if (word !== "second") word = numberWords.get(word) ?? word;
    tokens.push({ word, start: index, end: index + typed.length });
  }
  return tokens;
}
