// What the page may ask of the file that its worker has open.

import type { ByteRequests } from "./bytes.ts";
import type { PlotRequests } from "./plots.ts";
import type { Saved, ValueRequests } from "./values.ts";

export type Requests = ValueRequests & PlotRequests & ByteRequests;
export type Method = keyof Requests;
export type Arguments<M extends Method> = Parameters<Requests[M]>[0];
export type Answer<M extends Method> = ReturnType<Requests[M]>;

/** The requests that write a file. */
export type SavingMethod = { [M in Method]: Answer<M> extends Saved ? M : never }[Method];

export interface Session {
  /**
   * Requests are answered in turn. A slow one shows its progress, and a button that cancels it.
   *
   * It rejects with an `Error` whose message is for the user, or with an `AbortError` once it is
   * cancelled. Aborting `signal` drops a request that is no longer wanted.
   */
  ask<M extends Method>(method: M, args: Arguments<M>, signal?: AbortSignal): Promise<Answer<M>>;
  /** Asks, has the browser download the file, and tells the user of any warning or error. */
  save<M extends SavingMethod>(method: M, args: Arguments<M>): Promise<void>;
}
