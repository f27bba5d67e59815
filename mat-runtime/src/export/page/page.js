"use strict";
// Search, and arrow keys in the tree. Folding is the browser's own.
const [bar, input, count, button, main] = ["search", "input", "output", "button", "main"].map(
  (tag) => document.querySelector(tag),
);
// Later matches are counted, but stay folded until they are visited, since layout is slow.
const MOST_UNFOLDED = 300;
const MOST_HIGHLIGHTED = 2000;

let nodes; // The tree, indexed at the first search.
let matches = [];
let current = -1;
let searched = "";
let openBefore; // What was unfolded before the search.
let timer;

function textOf(element) {
  // Cells would run together, and the command in a note only repeats a path.
  const pieces = element.cells ?? [element.matches(".cut") ? element.firstChild : element];
  return Array.from(pieces, (piece) => piece.textContent.toLowerCase()).join("\t");
}

function pathOf(parent, name) {
  // A signal has its whole name, also inside its group.
  if (!parent || name.startsWith(`${parent}.`)) return name;
  return parent + (/^[({]/.test(name) ? "" : ".") + name.replace(/^(['"])(.*)\1$/, "$2");
}

const partsOf = (body) =>
  [...body.children].flatMap((child) => {
    if (child.matches(".sheet, figure")) return [...child.querySelectorAll("tr, text")];
    return child.matches("pre, p") ? [child] : [];
  });

// Each node has its line, its path, and the texts, table rows and plots that it unfolds to.
function index(container, parentPath) {
  return [...container.children].filter((child) => child.matches("details, .row")).map((element) => {
    const line = element.matches(".row") ? element : element.firstElementChild;
    const body = line === element ? null : element.lastElementChild;
    const isSection = element.matches(".section");
    const name = textOf(line.firstElementChild);
    const path = isSection ? "" : pathOf(parentPath, name);
    const children = body ? index(body, path) : [];
    // The title of a plot only repeats the name.
    const parts = body ? partsOf(body).filter((part) => !part.matches("text") || textOf(part) !== name) : [];
    // A hint only repeats the contents, if they are there.
    const hasContents = children.length > 0 || parts.some((part) => !part.matches(".cut"));
    const words = [...line.children].filter((word) => !(hasContents && word.matches(".hint")));
    const text = isSection ? "" : words.map(textOf).join(" ");
    const ownStart = parentPath.length;
    return { element, line, isSection, path, ownStart, text, children, parts: parts.map((part) => [part, textOf(part)]) };
  });
}

// Shows the nodes that match, those around them and those inside them. Tells whether any matched.
function filter(list, query, isInsideMatch) {
  let any = false;
  for (const node of list) {
    // A path counts where the match ends, and not again in everything below.
    const isInPath = node.path.includes(query, Math.max(0, node.ownStart - query.length + 1));
    const isInLine = isInPath || node.text.includes(query);
    if (isInLine) matches.push(node.line);
    const parts = node.parts.filter(([, text]) => text.includes(query));
    const isEarly = matches.length < MOST_UNFOLDED;
    for (const [part] of parts) matches.push(part);
    const isBelow = filter(node.children, query, isInsideMatch || isInLine);
    const isFound = isInLine || isBelow || parts.length > 0;
    node.element.hidden = !isFound && !isInsideMatch;
    if (node.line !== node.element) node.element.open = node.isSection || (isEarly && (isBelow || parts.length > 0));
    any ||= isFound;
  }
  return any;
}

function highlight(query) {
  if (!CSS.highlights) return;
  const found = new Highlight();
  for (const match of matches.slice(0, MOST_HIGHLIGHTED)) {
    const walker = document.createTreeWalker(match, NodeFilter.SHOW_TEXT);
    for (let text; (text = walker.nextNode()); ) {
      const lower = text.data.toLowerCase();
      // A few letters change their length with their case.
      if (lower.length !== text.length) continue;
      for (let at = lower.indexOf(query); at >= 0 && found.size < MOST_HIGHLIGHTED; at = lower.indexOf(query, at + query.length)) {
        found.add(new StaticRange({ startContainer: text, startOffset: at, endContainer: text, endOffset: at + query.length }));
      }
    }
  }
  CSS.highlights.set("found", found);
}

function search() {
  clearTimeout(timer);
  const query = input.value.trim().toLowerCase();
  if (query === searched) return;
  if (!searched) openBefore = new Set(main.querySelectorAll("details[open]"));
  const visited = matches[current];
  visited?.classList.remove("current");
  [searched, matches, current] = [query, [], -1];
  if (query) {
    filter((nodes ??= index(main, "")), query, false);
    count.value = `${matches.length || "No"} ${matches.length === 1 ? "match" : "matches"}`;
  } else {
    for (const element of main.querySelectorAll("[hidden]")) element.hidden = false;
    for (const fold of main.querySelectorAll("details")) fold.open = openBefore.has(fold);
    count.value = "";
    if (visited) reveal(visited);
  }
  highlight(query);
}

const foldAround = (element) => (element.matches("summary") ? element.parentElement : element).parentElement.closest("details");

function reveal(element) {
  for (let fold = foldAround(element); fold; fold = foldAround(fold)) fold.open = true;
  element.scrollIntoView({ block: "nearest" });
}

function visit(step) {
  search();
  if (!matches.length) return;
  matches[current]?.classList.remove("current");
  current = (Math.max(current, step < 0 ? 0 : -1) + step + matches.length) % matches.length;
  matches[current].classList.add("current");
  reveal(matches[current]);
  count.value = `${current + 1} of ${matches.length}`;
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
  else if (key === "ArrowRight") focus(fold?.contains(lines[at + 1] ?? null) ? lines[at + 1] : null);
  else if (key === "ArrowLeft" && fold?.open) fold.open = false;
  else if (key === "ArrowLeft") focus(foldAround(line)?.firstElementChild);
  else if (key === "ArrowDown") focus(lines[at + 1]);
  else if (key === "ArrowUp") focus(lines[at - 1] ?? input);
  else if (key === "Home") focus(lines[0]);
  else if (key === "End") focus(lines.at(-1));
  else return false;
  return true;
}

function currentLine() {
  const match = matches[current];
  return match?.matches("summary, .row") ? match : match && foldAround(match).firstElementChild;
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (key === "Escape") {
    input.value = "";
    search();
  } else if (target === input && key === "Enter") visit(event.shiftKey ? -1 : 1);
  else if (target === input && key === "ArrowDown") focus(currentLine() ?? visibleLines()[0]);
  else if (target !== input && key === "/") {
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
  for (const fold of main.querySelectorAll("details[open]:not(.section)")) fold.open = false;
});

bar.hidden = false;
