export type Headers = Record<string, string>;

export interface Response {
  /** Names the open body in later Actions. */
  body: number;
  status: number;
  /** Names are in lower case. */
  headers: Headers;
}

/** The Actions about requests and their bodies. */
export interface HttpExchanges {
  request: [{ url: string; headers: Headers; stallMs: number; bytesPerSecond: number }, Response];
  /** The first bytes of a decoded body, which stay in it. Fewer only if it ends first. */
  peekBody: [{ body: number; length: number }, Uint8Array];
  /** A decoded body, cut off once it is longer than `maxBytes`. */
  readBody: [{ body: number; maxBytes: number }, Uint8Array];
  /** Appends a body to a file, less its first `skip` bytes. What arrived before a failure is written. */
  saveBody: [{ body: number; path: string; skip: number }, null];
  closeBody: [{ body: number }, null];
}
