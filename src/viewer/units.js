// Numbers as people read them.

const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @param {number} metres */
export function formatLength(metres) {
  return metres < 1000 ? `${THREE_DIGITS.format(metres)} m` : `${THREE_DIGITS.format(metres / 1000)} km`;
}

/** @param {number} bytes */
export function formatSize(bytes) {
  return `${THREE_DIGITS.format(bytes / 1e6)} MB`;
}

/**
 * The largest of 1, 2 or 5 times a power of ten that does not exceed the limit.
 * @param {number} limit
 */
export function roundNumberUnder(limit) {
  const exponent = Math.floor(Math.log10(limit));
  return [5, 2, 1].map((digit) => Number(`${digit}e${exponent}`)).find((number) => number <= limit) ?? limit;
}

/**
 * @param {import("./mercator.js").Place} place
 * @param {number} digits
 */
export function formatPlace({ lon, lat }, digits) {
  return `${Math.abs(lat).toFixed(digits)}° ${lat < 0 ? "S" : "N"}, ${Math.abs(lon).toFixed(digits)}° ${lon < 0 ? "W" : "E"}`;
}
