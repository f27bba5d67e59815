// What passes between the page and its worker, which gets one request at a time.

export interface Request {
  /** Only the first request has it. */
  open: { module: WebAssembly.Module; file: File } | null;
  method: string;
  args: unknown;
}

export interface Reply {
  answer: unknown;
  download: Blob | null;
}

export type Report =
  | { type: "progress"; bytesRead: number }
  | { type: "reply"; reply: Reply }
  | { type: "error"; message: string };
