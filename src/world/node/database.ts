import fs from 'node:fs';
import initSqlJs, { type Database } from 'sql.js';
import { refuse } from '../../failure/failure.js';
import type { ActionOf, Row, ValueOf } from '../protocol.js';

const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

function readTable(database: Database, table: string, wanted: string[] | undefined): Row[] | null {
  const present = database.exec('SELECT name FROM pragma_table_info(?)', [table])[0]?.values.flat().map(String);
  if (!present) return null;
  const columns = present.filter((column) => wanted?.includes(column) ?? true);
  const query = `SELECT ${[...columns.map(quoted), 'NULL'].join(', ')} FROM ${quoted(table)}`;
  return (database.exec(query)[0]?.values ?? []).map((cells) => {
    const row: Row = {};
    for (const [at, column] of columns.entries()) {
      const cell = cells[at] ?? null;
      row[column] = cell instanceof Uint8Array ? Buffer.from(cell).toString() : cell;
    }
    return row;
  });
}

/** Works on a copy in memory, so that the file and its folder stay as they are. */
export async function readTables({ path, tables, columns }: ActionOf<'readTables'>): Promise<ValueOf<'readTables'>> {
  const bytes = fs.readFileSync(path);
  const database = new (await initSqlJs()).Database(bytes);
  try {
    return tables.map((table) => readTable(database, table, columns));
  } catch (error) {
    throw refuse(
      `The database ${path} cannot be read: ${error instanceof Error ? error.message : error}`,
      'Quit the program that owns it and try again. If it is damaged, restore it from a backup.',
    );
  } finally {
    database.close();
  }
}
