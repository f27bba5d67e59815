// The keys that move through a list.

/** The rows by which a key moves down, if it is one of them. */
export function stepOf(key: string, rowsPerPage: number): number | undefined {
  const steps: Record<string, number> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: rowsPerPage,
    PageUp: -rowsPerPage,
    End: Infinity,
    Home: -Infinity,
  };
  return steps[key];
}
