export interface Warnings {
  /** Gets each warning. The default is `console.warn`. */
  onWarning?: (message: string) => void;
}

export interface ReadOptions extends Warnings {
  /** What messages call the file. */
  name?: string;
  /** Of 8-bit text that is not UTF-8, such as `windows-1252` or `shift_jis`. */
  encoding?: string;
  /** How deep cells and structs may nest: 256 by default, and at most 1000. */
  maxDepth?: number;
  /** The memory that one read may take. */
  maxBytes?: number;
  /** The elements that one read may give. */
  maxElements?: number;
  /** The objects that the file may have. */
  maxObjects?: number;
  /** The bytes that may be made up for data that the file does not store. */
  maxFill?: number;
}

export interface SaveOptions extends Warnings {
  /** The default is `7`, which is compressed. */
  format?: "4" | "6" | "7" | "7.3";
  /** Saves strings, dates and tables as chars, numbers and structs, which scipy and Octave read. */
  plain?: boolean;
}
