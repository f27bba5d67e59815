// The page: the welcome, and then one file at a time.

import "./parts/base.css";
import "./frame/frame.css";
import { compileModule, exampleFile } from "./embedded.ts";
import { Activity } from "./frame/activity.ts";
import { acceptDrops } from "./frame/dropping.ts";
import { showFile } from "./frame/file.ts";
import { keepFocus } from "./frame/focus.ts";
import { Messages } from "./frame/messages.ts";
import { sessionOf } from "./frame/session.ts";
import { welcome } from "./frame/welcome.ts";
import { element } from "./parts/element.ts";
import { messageOf } from "./parts/loading.ts";
import { Connection } from "./worker/connection.ts";

let connection: Connection | undefined;
const messages = new Messages();
const activity = new Activity(() => connection?.cancel());
const chooser = element("input", { type: "file", accept: ".mat,.fig", hidden: true });
const choose = () => chooser.click();
const page = element(
  "div",
  { class: "page" },
  welcome(choose, () => void open(exampleFile())),
);

const compiled = compileModule().catch((error: unknown) => {
  messages.fail(`This browser cannot run the viewer: ${messageOf(error)}`);
  return null;
});

async function open(chosen: File | Promise<File>): Promise<void> {
  document.body.toggleAttribute("data-busy", true);
  const [module, file] = [await compiled, await chosen];
  if (!module) return;
  connection?.close();
  connection = new Connection(module, file, (work) => activity.show(work, file.size));
  document.title = `${file.name} – MAT viewer`;
  await showFile(page, file.name, sessionOf(connection, messages), choose);
}

function openChosen(file: File): void {
  messages.clear();
  void open(file);
}

chooser.addEventListener("change", () => {
  const file = chooser.files?.[0];
  // Or else choosing the same file again would do nothing.
  chooser.value = "";
  if (file) openChosen(file);
});
addEventListener("keydown", (event) => {
  if (event.defaultPrevented) return;
  if (event.key === "Escape") {
    if (activity.element.hidden) messages.clear();
    else connection?.cancel();
  } else if (
    event.key === "/" &&
    !(event.target instanceof HTMLInputElement && event.target.type !== "checkbox")
  ) {
    event.preventDefault();
    const search = page.querySelector<HTMLInputElement>(".search input");
    search?.focus();
    search?.select();
  }
});
acceptDrops(openChosen, messages);
keepFocus();
document.body.prepend(
  page,
  chooser,
  element("div", { class: "corner" }, messages.element, activity.element),
);
