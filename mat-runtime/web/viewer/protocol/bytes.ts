// The requests that `src/viewer/bytes` answers.

export interface ByteRequests {}
