// Names and figures, as pns/text.py writes them. Users' text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

// A whole number that a double cannot hold is kept as its digits.
function parsed({ textContent: json }) {
  const keepDigits = (_, value, { source = "" } = {}) => (/^-?\d{16,}$/.test(source) ? source : value);
  return JSON.parse(json, /[,:[]-?\d{16,}[,\]}]/.test(json) ? keepDigits : undefined);
}

// Control characters are spelled out, so that a name cannot hide or reorder the text around it.
const printable = (text) =>
  text.replace(/[\p{Cc}\p{Cf}]/gu, (c) => `\\u${c.codePointAt(0).toString(16).padStart(4, "0")}`);

// A long name wraps after a slash, else at an underscore or a dot, and only then within a word.
function breakable(name) {
  if (name.length <= 16) return printable(name);
  const words = (step) => step.split(/(?<=_)|(?=\.\D)/).flatMap((word, at) => (at ? [element("wbr"), word] : [word]));
  const steps = printable(name).split(/(?<=\/)/);
  return element("span", "", ...steps.map((step) => element("span", steps.length > 1 ? "step" : "", ...words(step))));
}

const count = (number) => number.toLocaleString("en");
const statusLabel = (status) => element("span", `status ${status}`, status);

function rounded(number, digits) {
  if (typeof number === "string") return count(BigInt(number));
  if (Number.isSafeInteger(number)) return count(number + 0);
  const size = Math.abs(number);
  if (size < 1e-6 || size >= 1e15) return Number(number.toPrecision(digits)).toExponential();
  const whole = Math.floor(Math.log10(size)) + 1;
  const hasCents = (whole === 4 || whole === 5) && digits === 6;
  const [head, tail = ""] = number.toFixed(hasCents ? 2 : Math.max(digits - whole, 0)).split(".");
  return `${head.replace(/\B(?=(\d{3})+$)/g, ",")}.${tail}`.replace(hasCents ? /\.00$/ : /\.?0*$/, "");
}

// Six digits or more, and as many as tell it from the numbers `among`.
function figure(number, among = [], exact = false) {
  const numbers = [...new Set([number, ...among])].filter((other) => other !== null);
  let digits = exact ? 15 : 6;
  while (digits < 17 && new Set(numbers.map((other) => rounded(other, digits))).size < numbers.length) digits++;
  return rounded(number, digits);
}

function relativeGap(objective, bound) {
  if (objective === null || bound === null) return null;
  return Math.max(objective - bound, 0) / (Math.max(Math.abs(objective), Math.abs(bound)) || 1);
}

// Rounded up, so that only a proof reads 0%.
function gap(share) {
  if (share > 0 && share < 1e-4) return "<0.01%";
  const steps = share < 0.01 ? 100 : 10;
  return `${Math.ceil(100 * steps * share - 1e-9) / steps + 0}%`;
}

function duration(seconds) {
  const units = [[1e-6, "µs", 999.5], [1e-3, "ms", 999.5], [1, "s", 120], [60, "min", 120], [3600, "h", Infinity]];
  const [size, unit] = units.find(([size, , below]) => seconds < size * below);
  return `${count(Number((seconds / size).toPrecision(3)))} ${unit}`;
}
