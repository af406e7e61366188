import { basename, dirname } from 'node:path/posix';
import { Failed } from '../../src/failure/failure.ts';

const NOTHING = Buffer.alloc(0);
const fail = (kind, path) => {
  throw new Failed({ kind, path });
};

/**
 * A disk that promises no more than POSIX does. Content lasts once its file is flushed, and a name once its folder is.
 * Buffers are never changed in place, so a copy of the disk is cheap.
 */
export class SimDisk {
  /** By key: { path, inode }. */
  names = new Map([['/', { path: '/', inode: 0 }]]);
  flushedNames = new Map(this.names);
  /** Changes of names that are not flushed: { from?, to?, inode }. */
  pending = [];
  /** { bytes, flushed, modifiedMs }, or null for a folder. */
  inodes = [null];
  clock = 1;
  /** Counts changes, so that equal states need to be tried only once. */
  version = 0;
  /** Like mergerfs at its worst, it renames nothing into another folder. */
  isPool = false;

  constructor(ignoresCase = false) {
    this.ignoresCase = ignoresCase;
  }

  key(path) {
    return this.ignoresCase ? path.toLowerCase() : path;
  }

  copy() {
    const { names, flushedNames, pending, inodes } = this;
    return Object.assign(new SimDisk(), this, {
      names: new Map(names),
      flushedNames: new Map(flushedNames),
      pending: [...pending],
      inodes: [...inodes],
    });
  }

  inode(path) {
    return this.names.get(this.key(path))?.inode ?? fail('not-found', path);
  }

  stat(path) {
    if (!this.names.has(this.key(path))) return null;
    const file = this.inodes[this.inode(path)];
    return { kind: file ? 'file' : 'folder', size: file?.bytes.length ?? 0, modifiedMs: file?.modifiedMs ?? 0 };
  }

  list(path) {
    if (this.stat(path)?.kind !== 'folder') return null;
    const inside = [...this.names].filter(([key]) => key !== '/' && dirname(key) === this.key(path));
    return inside.map(([key, entry]) => ({ name: basename(entry.path), ...this.stat(key) }));
  }

  read(path) {
    return this.inodes[this.inode(path)]?.bytes ?? fail('disk-error', path);
  }

  write(path, bytes) {
    if (!this.stat(path)) this.create(path, { flushed: NOTHING });
    this.update(path, { bytes: Buffer.from(bytes), modifiedMs: this.clock++ });
  }

  append(path, bytes) {
    this.write(path, Buffer.concat([this.stat(path) ? this.read(path) : NOTHING, bytes]));
  }

  makeFolder(path, parents) {
    if (this.stat(path)) return;
    if (parents) this.makeFolder(dirname(path), true);
    this.create(path, null);
  }

  rename(from, to) {
    if (this.isPool && this.key(dirname(from)) !== this.key(dirname(to))) fail('other-disk', to);
    this.changeNames({ from, to: this.spelled(to), inode: this.inode(from) });
  }

  remove(path) {
    if (this.stat(path)) this.changeNames({ from: path, inode: this.inode(path) });
  }

  flush(path) {
    if (this.inodes[this.inode(path)]) return this.update(path, { flushed: this.read(path) });
    this.commit(({ from, to }) => [from, to].some((name) => name && this.key(dirname(name)) === this.key(path)));
  }

  flushAll() {
    this.commit(() => true);
    this.inodes = this.inodes.map((file) => file && { ...file, flushed: file.bytes });
  }

  /** Any of the unflushed changes may be lost, each by itself. */
  cutPower(random) {
    this.commit(() => random.chance(0.4));
    const isReachable = (key) => key === '/' || (this.flushedNames.has(key) && isReachable(dirname(key)));
    this.names = new Map([...this.flushedNames].filter(([key]) => isReachable(key)));
    this.flushedNames = new Map(this.names);
    this.pending = [];
    this.inodes = this.inodes.map((file) => {
      if (!file || file.bytes === file.flushed) return file;
      const grew = file.bytes.subarray(0, file.flushed.length).equals(file.flushed);
      const safe = grew ? file.flushed.length : 0;
      const prefix = file.bytes.subarray(0, safe + random.below(file.bytes.length - safe + 1));
      const bytes = random.pick([file.flushed, prefix, Buffer.concat([prefix], file.bytes.length), file.bytes]);
      return { ...file, bytes, flushed: bytes };
    });
  }

  /** Every file under a folder, by its relative path. */
  files(folder) {
    const inside = [...this.names.values()].filter(
      ({ path, inode }) => path.startsWith(`${folder}/`) && this.inodes[inode],
    );
    return Object.fromEntries(inside.map(({ path }) => [path.slice(folder.length + 1), this.read(path)]).sort());
  }

  spelled(path) {
    const parent = this.names.get(this.key(dirname(path))) ?? fail('not-found', path);
    return `${parent.path === '/' ? '' : parent.path}/${basename(path)}`;
  }

  create(path, content) {
    this.changeNames({ to: this.spelled(path), inode: this.inodes.push(content) - 1 });
  }

  update(path, change) {
    this.inodes[this.inode(path)] = { ...this.inodes[this.inode(path)], ...change };
    this.version++;
  }

  applyTo(names, { from, to, inode }) {
    // A folder is only ever renamed to another case of its name.
    const inside = from && to ? [...names].filter(([key]) => key.startsWith(`${this.key(from)}/`)) : [];
    for (const [key, entry] of inside) names.set(key, { ...entry, path: to + entry.path.slice(from.length) });
    if (from) names.delete(this.key(from));
    if (to) names.set(this.key(to), { path: to, inode });
  }

  changeNames(change) {
    this.applyTo(this.names, change);
    this.pending.push(change);
    this.version++;
  }

  /** A change takes along the earlier ones to the same names, and a folder's removal those inside it. */
  commit(isChosen) {
    const needed = new Set();
    const chosen = this.pending.toReversed().filter((change) => {
      const keys = [change.from, change.to].filter(Boolean).map((path) => this.key(path));
      if (!isChosen(change) && !keys.some((key) => needed.has(key) || needed.has(`${dirname(key)}/*`))) return false;
      for (const key of keys) needed.add(key).add(change.to ? key : `${key}/*`);
      return true;
    });
    for (const change of chosen.reverse()) this.applyTo(this.flushedNames, change);
    this.pending = this.pending.filter((change) => !chosen.includes(change));
    this.version += chosen.length;
  }
}
