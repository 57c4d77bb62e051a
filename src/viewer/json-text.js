// Works on JSON as text, because parsing it would round a large seed and lose where things are.

/** @typedef {{text: string, start: number, end: number}} Token */

/**
 * @typedef {object} Value
 * @property {Token} first
 * @property {Token} last
 * @property {Token} [key] in an object
 * @property {Value[]} children
 */

const LINE_WIDTH = 54;

/**
 * Any text splits into tokens, valid or not.
 * @param {string} text
 * @returns {Token[]}
 */
export function tokenize(text) {
  const pattern = /"(?:[^"\\\n]|\\.)*"?|[{}[\]:,]|[^\s"{}[\]:,]+/g;
  return Array.from(text.matchAll(pattern), ({ 0: found, index }) => ({
    text: found,
    start: index,
    end: index + found.length,
  }));
}

/** @param {string} json */
export function minify(json) {
  return tokenize(json)
    .map((token) => token.text)
    .join("");
}

/**
 * @param {string} json valid JSON
 * @returns {Value}
 */
function parse(json) {
  const tokens = tokenize(json).filter(({ text }) => text !== "," && text !== ":");
  let next = 0;
  /** @returns {Value} */
  function readValue() {
    const first = tokens[next++];
    if (first.text !== "{" && first.text !== "[") return { first, last: first, children: [] };
    const children = [];
    while (tokens[next].text !== "}" && tokens[next].text !== "]") {
      const key = first.text === "{" ? tokens[next++] : undefined;
      children.push({ ...readValue(), key });
    }
    return { first, last: tokens[next++], children };
  }
  return readValue();
}

/** @param {Value} value */
function labelOf({ key }) {
  return key ? `${key.text}: ` : "";
}

/**
 * What fits stays on one line, and neighbouring plain values share lines.
 * @param {Value} value
 * @param {string} indent
 * @returns {string}
 */
function layOut(value, indent) {
  const { first, last, children } = value;
  if (first === last) return first.text;
  const inner = `${indent}  `;
  const parts = children.map((child) => labelOf(child) + layOut(child, inner));
  const oneLine = first.text + parts.join(", ") + last.text;
  if (!oneLine.includes("\n") && (indent + labelOf(value) + oneLine).length < LINE_WIDTH) return oneLine;

  /** @type {string[]} */
  const lines = [];
  const isPlain = (/** @type {number} */ i) => children[i]?.children.length === 0;
  parts.forEach((part, i) => {
    const joined = `${lines.at(-1)}, ${part}`;
    if (indent && isPlain(i) && isPlain(i - 1) && joined.length < LINE_WIDTH) lines[lines.length - 1] = joined;
    else lines.push(inner + part);
  });
  return `${first.text}\n${lines.join(",\n")}\n${indent}${last.text}`;
}

/**
 * Follows a path such as $.height.inputs[1].scale as far as it exists.
 * @param {string} json valid JSON
 * @param {string} path
 * @returns {Value & {missing: string[]}} with the steps of the path that are left
 */
function follow(json, path) {
  let value = parse(json);
  const steps = [...path.matchAll(/\.([^.[]+)|\[(\d+)\]/g)];
  for (const [i, [, name, index]] of steps.entries()) {
    const child = name
      ? value.children.find(({ key }) => key && JSON.parse(key.text) === name)
      : value.children[Number(index)];
    if (!child) return { ...value, missing: steps.slice(i).map((step) => step[1]) };
    value = child;
  }
  return { ...value, missing: [] };
}

/**
 * The same text with another value at a path. Keys that are missing at the path's end are added.
 * @param {string} json valid JSON
 * @param {string} path
 * @param {unknown} value
 */
export function withValue(json, path, value) {
  const { first, last, children, missing } = follow(json, path);
  const text = JSON.stringify(missing.reduceRight((inner, key) => ({ [key]: inner }), value));
  if (missing.length === 0) return json.slice(0, first.start) + text + json.slice(last.end);
  return json.slice(0, last.start) + (children.length ? "," : "") + text.slice(1, -1) + json.slice(last.start);
}

/**
 * The value at a path, laid out for reading.
 * @param {string} json valid JSON
 * @param {string} path
 */
export function prettyAt(json, path) {
  return layOut({ ...follow(json, path), key: undefined }, "");
}

/**
 * The token at a line and column, or the last one before it. Both count characters from 1.
 * @param {string} text
 * @param {number} line
 * @param {number} column
 */
function tokenAt(text, line, column) {
  const lines = text.split("\n");
  const before = [...lines.slice(0, line - 1), [...(lines[line - 1] ?? "")].slice(0, column).join("")];
  const offset = before.join("\n").length;
  return tokenize(text).findLast(({ start }) => start < offset);
}

/**
 * The part of a recipe that one of the daemon's messages is about.
 * @param {string} text
 * @param {string} message
 * @returns {{start: number, end: number} | undefined}
 */
export function locateError(text, message) {
  const position = message.match(/^line (\d+), column (\d+):/);
  if (position) return tokenAt(text, Number(position[1]), Number(position[2]));
  const path = message.match(/^(\$.*?): /);
  if (!path) return undefined;
  const { key, first, last } = follow(text, path[1]);
  return { start: (key ?? first).start, end: last.end - first.start < LINE_WIDTH ? last.end : first.end };
}
