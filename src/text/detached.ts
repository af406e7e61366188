/** A copy of plain data. Its strings are no slices, which would keep all of the text that they were cut from alive. */
export function detached<T>(data: T): T {
  return JSON.parse(JSON.stringify(data));
}
