// Files that are dropped anywhere on the page.

import type { Messages } from "./messages.ts";

export function acceptDrops(open: (file: File) => void, messages: Messages): void {
  // A drag enters the next element before it leaves the last.
  let depth = 0;
  const setDepth = (to: number): void => {
    depth = Math.max(0, to);
    document.body.classList.toggle("is-dragging", depth > 0);
  };
  const on = (
    type: "dragenter" | "dragleave" | "dragover" | "drop",
    act: (data: DataTransfer) => void,
  ) => {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      act(event.dataTransfer);
    });
  };
  on("dragenter", () => setDepth(depth + 1));
  on("dragleave", () => setDepth(depth - 1));
  on("dragover", (data) => (data.dropEffect = "copy"));
  on("drop", (data) => {
    setDepth(0);
    const items = [...data.items].filter((item) => item.kind === "file");
    const file = items.find((item) => !item.webkitGetAsEntry()?.isDirectory)?.getAsFile();
    if (!file) {
      messages.fail(`${data.files[0]?.name ?? "That"} is a folder. Drop one of the files in it.`);
      return;
    }
    open(file);
    if (items.length > 1)
      messages.warn(`The viewer shows one file at a time. This is ${file.name}.`, []);
  });
}
