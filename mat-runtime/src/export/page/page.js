"use strict";
// Search, the value of a signal at an x, and arrow keys in the tree. Folding is the browser's own.
const [bar, input, count, button, caveat, main] = [
  "search",
  "input",
  "output",
  "button",
  "search > small",
  "main",
].map((selector) => document.querySelector(selector));
// Later matches are counted, but stay folded until they are visited, since layout is slow.
const MOST_UNFOLDED = 300;
const MOST_HIGHLIGHTED = 2000;

let nodes; // The tree, indexed at the first search.
let matches = []; // Each has an element, and maybe the offset of the match in its text.
let current = -1;
let searched = "";
let openBefore; // What was unfolded before the search.
let timer;

const all = (element, selector) => [...element.querySelectorAll(selector)];
const childrenOf = (element, selector) => [...element.children].filter((c) => c.matches(selector));
const dataRows = (sheet) => all(sheet, "tr:not(.head)");

// One spelling for a path, so that `m('a b')`, `m.('a b')` and `c{1, 2}` find what they name.
const plain = (path) =>
  path
    .toLowerCase()
    .replace(/\.?\((['"])(.*?)(\1\)|$)/g, ".$2")
    .replace(/[\s'"]/g, "")
    .replaceAll("{", "(")
    .replaceAll("}", ")");

function pathOf(parent, step) {
  // A signal has its whole name, also inside its group.
  if (!parent || step.startsWith(`${parent}.`)) return step;
  return parent + (step.startsWith("(") ? "" : ".") + step;
}

// Each node has its line, its paths, and the texts, table cells and plots that it unfolds to.
function index(container, parentPaths) {
  return childrenOf(container, "details, .row").map((element) => {
    const line = element.matches(".row") ? element : element.firstElementChild;
    const body = line === element ? document.createElement("div") : element.lastElementChild;
    const isSection = element.matches(".section");
    const { textContent: name, dataset } = line.firstElementChild;
    const [sheet] = childrenOf(body, ".sheet");
    // The fold around a table of samples is no step of a path.
    const isNamed = !isSection && !sheet?.matches(".samples");
    const staysOpen = isSection || (!isNamed && element.open);
    const steps = [name, dataset.steps ?? name].map(plain);
    const paths = steps.map((step, form) => (isNamed ? pathOf(parentPaths[form], step) : ""));
    const children = index(body, paths);
    const parts = childrenOf(body, ".sheet, figure, pre, p:not(.lookup)")
      .flatMap((part) => (part.matches("pre, p") ? part : all(part, "th, td, text")))
      // The command in a note only repeats a path, and the title of a plot the name.
      .map((part) => [part, (part.matches(".cut") ? part.firstChild : part).textContent])
      .filter(([part, text]) => text !== name || !part.matches("text"));
    // A hint only repeats the contents, if they are there.
    const hasContents = children.length > 0 || parts.some(([part]) => !part.matches(".cut"));
    const words = childrenOf(line, hasContents ? ":not(.hint)" : "*");
    const text = isNamed ? words.map((word) => word.textContent).join(" ") : "";
    return { element, line, staysOpen, paths, parentPaths, text, children, parts, sheet };
  });
}

// What `rest`, such as `(2).gain`, `.site(3)` or `(4,1)`, names inside an array or a table.
function elementAt({ line, sheet, children }, rest) {
  const [, before, field, after] = /^(\([\d,]+\))?(?:\.(.+?))?(\([\d,]+\))?$/.exec(rest) ?? [];
  const label = before ?? after;
  const headings = sheet ? all(sheet, ".head:first-child > [scope]") : [];
  const names = headings.map((heading) => plain(heading.textContent));
  const fits = [(name) => name === field, (name) => name.startsWith(field + (label ? "(" : ""))];
  const column = field && fits.map((fit) => names.findIndex(fit)).find((at) => at >= 0);
  if (children.length > 0 || (field && column === undefined)) return undefined;
  if (!label) return headings[column];
  const size = /^\d+(×\d+)+/.exec(line.querySelector("i")?.textContent)?.[0].split("×") ?? [];
  const subscripts = label.match(/\d+/g) ?? [];
  let [at, stride] = [0, 1];
  for (const [axis, subscript] of subscripts.entries()) {
    const length = size.slice(axis, axis + 1 < subscripts.length ? axis + 1 : undefined);
    const limit = length.reduce((product, side) => product * side, 1);
    if (subscript < 1 || subscript > limit) return undefined;
    [at, stride] = [at + (subscript - 1) * stride, stride * limit];
  }
  if (!size.length || !subscripts.length) return undefined;
  const rows = sheet ? dataRows(sheet) : [];
  // Struct arrays and sparse matrices have a row for each element.
  const isListed = rows[0]?.cells[0].textContent.startsWith("(");
  const labelled = rows.find((row) => row.cells[0].textContent === label);
  if (field) return (labelled ?? rows[at])?.cells[column] ?? line;
  if (isListed) return labelled ?? line;
  const [height, width] = size;
  const row = rows[(at % height) + height * Math.floor(at / height / width)];
  // If it is left out, or part of the line itself, the line stands for it.
  return row?.cells[1 + (Math.floor(at / height) % width)] ?? line;
}

// Where a path leads to in this node, if it ends here. Its start may be missing.
function followPath(node, query) {
  for (const [form, path] of node.paths.entries()) {
    if (!path || !query) continue;
    // A path counts where the match ends, and not again in everything below.
    const start = Math.max(0, node.parentPaths[form].length - query.length + 1);
    if (path.includes(query, start)) return node.line;
    for (const { index: at } of query.matchAll(/(?!^)[.(]/g)) {
      const found = path.endsWith(query.slice(0, at)) && elementAt(node, query.slice(at));
      if (found) return found;
    }
  }
}

// Shows the nodes that match, those around them and those inside them. Tells whether any matched.
function filter(list, query, isInsideMatch) {
  let any = false;
  for (const node of list) {
    const target = followPath(node, query.path);
    const isInLine = target === node.line || node.text.search(query.text) >= 0;
    if (isInLine) matches.push({ element: node.line });
    const before = matches.length;
    if (target && target !== node.line) matches.push({ element: target });
    for (const [element, text] of node.parts) {
      if (element === target || text.search(query.text) < 0) continue;
      const each = element.matches("pre") ? text.matchAll(query.text) : [{}];
      for (const { index: offset } of each) matches.push({ element, offset });
    }
    const isInBody =
      filter(node.children, query, isInsideMatch || isInLine) || matches.length > before;
    node.element.hidden = !isInLine && !isInBody && !isInsideMatch;
    if (node.line !== node.element) {
      node.element.open = node.staysOpen || (isInBody && before < MOST_UNFOLDED);
    }
    any ||= isInLine || isInBody;
  }
  return any;
}

const patternOf = (text) => new RegExp(text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"), "giu");

// The matching letters, of which a path has none.
function rangesOf({ element, offset }) {
  const ranges = [];
  element.normalize();
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  for (let text; (text = walker.nextNode());) {
    const pattern = patternOf(searched);
    pattern.lastIndex = offset ?? 0;
    for (const found of text.data.matchAll(pattern)) {
      const range = new Range();
      range.setStart(text, found.index);
      range.setEnd(text, found.index + found[0].length);
      ranges.push(range);
      if (offset !== undefined) return ranges;
    }
  }
  return ranges;
}

function highlight(name, some) {
  CSS.highlights?.set(name, new Highlight(...some.flatMap(rangesOf).slice(0, MOST_HIGHLIGHTED)));
}

const boxAround = (element) => element.closest(".sheet, pre, figure");

// Scrolls a table, a text or a figure until the match is in its middle, clear of the headings.
function centre(match) {
  const box = boxAround(match.element);
  if (!box) return;
  const part =
    (match.element === box || match.element.matches("td") ? rangesOf(match)[0] : null) ??
    match.element;
  const [inner, outer] = [part.getBoundingClientRect(), box.getBoundingClientRect()];
  const across = inner.x - outer.x - Math.max(0, outer.width - inner.width) / 2;
  const isAside = inner.left < outer.left || inner.right > outer.right;
  box.scrollBy(isAside ? across : 0, inner.y - outer.y - (outer.height - inner.height) / 2);
}

const foldAround = (element) =>
  (element.matches("summary") ? element.parentElement : element).parentElement.closest("details");

function reveal(element) {
  for (let fold = foldAround(element); fold; fold = foldAround(fold)) fold.open = true;
  const box = boxAround(element);
  (box && !box.matches("figure") ? box : element).scrollIntoView({ block: "nearest" });
}

function search() {
  clearTimeout(timer);
  const text = input.value.trim();
  if (text === searched) return;
  if (!searched) openBefore = new Set(all(main, "details[open]"));
  const visited = matches[current]?.element;
  visited?.classList.remove("current");
  [searched, matches, current] = [text, [], -1];
  const isPartial = text && main.querySelector(".cut");
  caveat.textContent = isPartial ? "What this page leaves out was not searched." : "";
  if (text) {
    filter((nodes ??= index(main, ["", ""])), { text: patternOf(text), path: plain(text) }, false);
    count.value = `${matches.length || "No"} ${matches.length === 1 ? "match" : "matches"}`;
    const early = matches.slice(0, MOST_UNFOLDED);
    early
      .filter((match, at) => !at || boxAround(match.element) !== boxAround(early[at - 1].element))
      .forEach(centre);
    if (matches.length) reveal(matches[0].element);
  } else {
    const focused = document.activeElement;
    for (const element of all(main, "[hidden]")) element.hidden = false;
    for (const fold of all(main, "details")) fold.open = openBefore.has(fold);
    count.value = "";
    if (visited) reveal(visited);
    // Folding it away would drop the focus.
    if (main.contains(focused)) reveal(focused);
  }
  highlight("found", matches.slice(0, MOST_HIGHLIGHTED));
  highlight("current", []);
}

function visit(step) {
  search();
  if (!matches.length) return;
  matches[current]?.element.classList.remove("current");
  current = (Math.max(current, step < 0 ? 0 : -1) + step + matches.length) % matches.length;
  const match = matches[current];
  match.element.classList.add("current");
  reveal(match.element);
  centre(match);
  highlight("current", [match]);
  count.value = `${current + 1} of ${matches.length}`;
}

// The rows at an x, or else those on either side of it. No value is ever interpolated.
function rowsAt(rows, typed) {
  const labelOf = (row) => row.cells[0].textContent;
  const isDated = /^\d{4}-/.test(labelOf(rows[0]));
  const place = (text) => (isDated ? text.replace(" ", "T") : Number(text));
  const x = place(typed);
  const found = [];
  let [below, above] = [];
  for (const row of rows) {
    const own = place(labelOf(row));
    if (isDated ? own.startsWith(x) : own === x) found.push(row);
    else if (own < x && !(below && own < place(labelOf(below)))) below = row;
    else if (own > x && !(above && own >= place(labelOf(above)))) above = row;
  }
  return [found, [below, above].filter(Boolean)];
}

// Puts a box before a signal's samples, which gives those at the x that is typed in it.
function addLookup(sheet) {
  const MOST_LISTED = 6;
  const fold = sheet.closest("details");
  const tags = ["p", "label", "input", "output"];
  const [lookup, label, box, answer] = tags.map((tag) => document.createElement(tag));
  const [xName, ...names] = Array.from(sheet.querySelector("tr").cells, (cell) => cell.textContent);
  const describe = ({ cells: [x, ...values] }) => {
    const first = values
      .slice(0, MOST_LISTED)
      .map((cell, at) => `${names[at]} = ${cell.textContent}`);
    return `at ${x.textContent}: ${first.join(", ")}${values.length > MOST_LISTED ? ", …" : ""}`;
  };
  lookup.className = "lookup";
  label.append(`Value at ${xName}`, box);
  lookup.append(label, answer);
  fold.parentElement.prepend(lookup);
  box.addEventListener("input", () => {
    const typed = box.value.trim();
    const [found, nearest] = typed ? rowsAt(dataRows(sheet), typed) : [[], []];
    const shown = found.length ? found : nearest;
    const lines = shown.slice(0, MOST_LISTED).map(describe);
    if (shown.length > MOST_LISTED) lines.push(`and ${shown.length - MOST_LISTED} more`);
    if (typed && !found.length) {
      lines.unshift(
        `This page has no sample at ${typed}.${shown.length ? " Its nearest are" : ""}`,
      );
    }
    answer.value = lines.join("\n");
    if (fold.open && shown.length) centre({ element: shown[0].cells[0] });
  });
}

function visibleLines(container = main, lines = []) {
  for (const element of container.children) {
    if (element.hidden) continue;
    if (element.matches(".row")) lines.push(element);
    if (element.matches("details")) lines.push(element.firstElementChild);
    if (element.open) visibleLines(element.lastElementChild, lines);
  }
  return lines;
}

function focus(line) {
  if (line?.matches(".row")) line.tabIndex = -1;
  line?.focus();
}

// Tells whether the key means something in the tree.
function move(line, key) {
  const fold = line.matches("summary") ? line.parentElement : null;
  const lines = visibleLines();
  const at = lines.indexOf(line);
  if (key === "ArrowRight" && fold && !fold.open) fold.open = true;
  else if (key === "ArrowRight")
    focus(fold?.contains(lines[at + 1] ?? null) ? lines[at + 1] : null);
  else if (key === "ArrowLeft" && fold?.open) fold.open = false;
  else if (key === "ArrowLeft") focus(foldAround(line)?.firstElementChild);
  else if (key === "ArrowDown") focus(lines[at + 1]);
  else if (key === "ArrowUp") focus(lines[at - 1] ?? input);
  else if (key === "Home") focus(lines[0]);
  else if (key === "End") focus(lines.at(-1));
  else return false;
  return true;
}

function enterTree() {
  search();
  const match = (matches[current] ?? matches[0])?.element;
  const line = match?.matches("summary, .row")
    ? match
    : match && foldAround(match)?.firstElementChild;
  focus(line ?? visibleLines()[0]);
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (key === "Escape") {
    input.value = "";
    search();
    if (target === document.body) input.focus({ preventScroll: true });
  } else if (target === input && key === "Enter") visit(event.shiftKey ? -1 : 1);
  else if (target === input && key === "ArrowDown") enterTree();
  else if (!target.matches("input") && key === "/") {
    input.focus();
    input.select();
  } else if (!target.matches("summary, .row") || !move(target, key)) return;
  event.preventDefault();
});

input.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(search, 150);
});

button.addEventListener("click", () => {
  for (const fold of all(main, "details[open]:not(.section)")) fold.open = false;
});

// A figure that is wider than the screen can also be seen whole.
main.addEventListener("click", ({ target }) =>
  target.closest("figure")?.classList.toggle("fitted"),
);

all(main, ".samples").forEach(addLookup);
bar.hidden = false;
