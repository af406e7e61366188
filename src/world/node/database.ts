import fs from 'node:fs';
import initSqlJs from 'sql.js';
import type { ActionOf, Row, ValueOf } from '../protocol.js';

/** Works on a copy in memory, so that the file and its folder stay as they are. */
export async function readTables({ path, tables }: ActionOf<'readTables'>): Promise<ValueOf<'readTables'>> {
  const database = new (await initSqlJs()).Database(fs.readFileSync(path));
  try {
    const present = database.exec('SELECT name FROM sqlite_master')[0]?.values.flat() ?? [];
    return tables.map((table) => {
      if (!present.includes(table)) return null;
      const { columns = [], values = [] } = database.exec(`SELECT * FROM "${table}"`)[0] ?? {};
      return values.map(
        (cells): Row =>
          Object.fromEntries(
            cells.map((cell, at) => [columns[at], cell instanceof Uint8Array ? Buffer.from(cell).toString() : cell]),
          ),
      );
    });
  } finally {
    database.close();
  }
}
