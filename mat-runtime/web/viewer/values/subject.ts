import type { Session } from "../protocol/index.ts";
import type { At } from "../protocol/values.ts";

/** The node that the tabs of a view show. */
export interface Subject {
  /** Its requests are dropped when the view is left. */
  session: Session;
  at: At;
  name: string;
  slice: readonly number[];
  /** Leaves for another node. */
  open(at: At): void;
}
