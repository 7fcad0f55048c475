// SPARQL in colours, drawn behind a textarea whose own text is transparent.

export const KEYWORDS = [
  "SELECT", "WHERE", "DISTINCT", "FILTER", "OPTIONAL", "ORDER BY", "GROUP BY", "LIMIT", "OFFSET", "COUNT", "SUM", "AVG",
  "MIN", "MAX", "SAMPLE", "GROUP_CONCAT", "AS", "ASC", "DESC", "HAVING", "UNION", "MINUS", "VALUES", "BIND", "BOUND",
  "NOT EXISTS", "EXISTS", "IN", "IF", "COALESCE", "CONTAINS", "STRSTARTS", "REGEX", "CONCAT", "STR", "LANG", "YEAR",
  "FLOOR", "ROUND", "ASK", "CONSTRUCT", "DESCRIBE", "PREFIX", "BASE", "FROM", "GRAPH",
];

const NOT_OFFERED = ["TRUE", "FALSE", "UNDEF", "REDUCED", "NAMED", "SILENT", "LATERAL"];
const KEYWORD_WORDS = new Set([...KEYWORDS.flatMap((keyword) => keyword.split(" ")), ...NOT_OFFERED]);
const PATTERNS = {
  comment: /#.*/,
  // A string that is still open runs to the end of its line.
  string: /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?/,
  iri: /<[^<>"\s]*>|<https?:[^<>"\s]*/,
  language: /@[\w-]*/,
  variable: /[?$][\p{L}\p{N}_]+/u,
  name: /(?:\p{L}[\p{L}\p{N}_-]*)?:(?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?/u,
  number: /\d+(?:\.\d+)?/,
  word: /\p{L}[\p{L}\p{N}_-]*/u,
};
const GROUPS = Object.entries(PATTERNS).map(([kind, pattern]) => `(?<${kind}>${pattern.source})`);
const TOKEN = new RegExp(GROUPS.join("|"), "gu");

export function tokens(text) {
  return [...text.matchAll(TOKEN)].map((match) => {
    const kind = Object.keys(PATTERNS).find((name) => match.groups[name] !== undefined);
    return { kind, text: match[0], start: match.index, end: match.index + match[0].length };
  });
}

export function isKeyword(token) {
  return token.kind === "word" && (token.text === "a" || KEYWORD_WORDS.has(token.text.toUpperCase()));
}

function colourOf(token) {
  return isKeyword(token) ? "keyword" : token.kind;
}

export function span(className, text) {
  return Object.assign(document.createElement("span"), { className, textContent: text });
}

// The token at a fault or just before it, and otherwise the nearest sign.
function faultyStretch(text, all, fault) {
  const token = all.find((one) => one.start <= fault && fault <= one.end);
  if (token) return token;
  const start = /\S/.test(text[fault] ?? "") ? fault : Math.max(text.slice(0, fault).trimEnd().length - 1, 0);
  return { kind: "sign", text: text[start], start, end: start + 1 };
}

// `fault` is the offset of a syntax error, or null.
export function draw(backdrop, text, fault) {
  const all = tokens(text);
  const faulty = fault === null || !text ? null : faultyStretch(text, all, fault);
  const others = all.filter((token) => !faulty || token.end <= faulty.start || token.start >= faulty.end);
  const drawn = faulty ? [...others, faulty].sort((one, other) => one.start - other.start) : others;
  const pieces = document.createDocumentFragment();
  let done = 0;
  for (const token of drawn) {
    const className = `sparql-${colourOf(token)}${token === faulty ? " fault" : ""}`;
    pieces.append(text.slice(done, token.start), span(className, token.text));
    done = token.end;
  }
  pieces.append(text.slice(done) + "\n"); // or an empty last line would have no height
  backdrop.replaceChildren(pieces);
}

// Where on the screen an offset of the drawn text is.
export function rectangleAt(backdrop, offset) {
  const walker = document.createTreeWalker(backdrop, NodeFilter.SHOW_TEXT);
  let left = offset;
  while (walker.nextNode() && left >= walker.currentNode.length) left -= walker.currentNode.length;
  const range = document.createRange();
  range.setStart(walker.currentNode, left);
  range.setEnd(walker.currentNode, left + 1);
  return range.getBoundingClientRect();
}
