export type Headers = Record<string, string>;

export interface Response {
  /** Names the open body in later Actions. */
  body: number;
  status: number;
  /** Names are in lower case. Of a repeated header the first counts, but `set-cookie` has a line for each. */
  headers: Headers;
}

/** The Actions about requests and their bodies. */
export interface HttpExchanges {
  request: [{ url: string; headers: Headers; stallMs: number; perHost: number; bytesPerSecond: number }, Response];
  /** The first bytes of a decoded body, which stay in it. Fewer only if it ends first. */
  peekBody: [{ body: number; length: number }, Uint8Array];
  /**
   * A decoded body, cut off once it is longer than `maxBytes`. Asked again with a higher limit, it reads on.
   * With `isLent`, the bytes hold good only until the body is closed.
   */
  readBody: [{ body: number; maxBytes: number; isLent?: boolean }, Uint8Array];
  /**
   * Appends a body to a file, less its first `skip` bytes, and stops once it has written more than `maxBytes`.
   * What arrived before a failure is written.
   */
  saveBody: [{ body: number; path: string; skip: number; maxBytes?: number }, null];
  closeBody: [{ body: number }, null];
}
