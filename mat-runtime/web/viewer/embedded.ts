// What `build.ts` puts in the page.

declare const WORKER_SOURCE: string;

export const WORKER_URL = URL.createObjectURL(
  new Blob([WORKER_SOURCE], { type: "text/javascript" }),
);

async function unpack(id: string): Promise<ArrayBuffer> {
  const text = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).arrayBuffer();
}

export async function compileModule(): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await unpack("module"));
}

export async function exampleFile(): Promise<File> {
  return new File([await unpack("example")], "experiment.mat");
}
