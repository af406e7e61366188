import { join } from 'node:path/posix';
import { Failed, failureOf } from '../../src/failure/failure.ts';
import { Copier } from '../../src/world/copier.ts';

const CHUNK_BYTES = 9000;
const LONG = /sleep|list|copy|request|peekBody|readBody|saveBody|run/;
const ON_DISK = /stat|list|read$|write|append|flush|rename|remove$|makeFolder|copy|clone|saveBody/;

/**
 * One process's World, in memory. It answers pending Actions in a random order, on a virtual clock.
 * `faults` holds odds: `network`, `disk` and `duplicate`. `beforeStep` sees every moment at which the process could die.
 * `beforeAction` sees each Action just before it is carried out, and fails it by returning a kind of disk failure.
 */
export class SimWorld {
  queue = [];
  bodies = new Map();
  trace = [];
  /** What the kernel remembers of each spelling, on a disk with `hasGhosts`. */
  lookups = new Map();
  isInterrupted = false;

  constructor(machine, random, { faults = {}, beforeStep, beforeAction, tamper } = {}) {
    Object.assign(this, { machine, random, faults, beforeStep, beforeAction, tamper });
    Object.assign(this, { disk: machine.disk, pid: ++machine.lastPid });
    machine.alive.add(this.pid);
  }

  perform(id, action, deliver) {
    // Cloning shows that an Action is plain data.
    const steps = this.watchedSteps(structuredClone(action));
    const dueMs = this.machine.nowMs + (action.type === 'sleep' ? action.ms : 0);
    if (this.queue.push({ id, action, deliver, steps, dueMs }) === 1) setImmediate(() => this.turn());
  }

  interrupt() {
    this.isInterrupted = true;
  }

  turn() {
    const { machine, random } = this;
    if (this.beforeStep?.(this) === 'die') return;
    machine.nowMs = Math.max(machine.nowMs + 1, Math.min(...this.queue.map(({ dueMs }) => dueMs)));
    const next = random.pick(this.queue.filter(({ dueMs }) => dueMs <= machine.nowMs));
    const message = this.advance(next);
    if (message.type !== 'progress') this.queue.splice(this.queue.indexOf(next), 1);
    if (this.queue.length > 0) setImmediate(() => this.turn());
    this.trace.push(`${next.action.type} ${next.action.path ?? next.action.url ?? ''} ${message.type}`);
    next.deliver(this.tamper?.(message, next.action) ?? message);
    if (random.chance(this.faults.duplicate ?? 0)) random.pick([next, ...this.queue]).deliver(message);
  }

  advance({ id, action, steps }) {
    try {
      if (this.isInterrupted && LONG.test(action.type)) throw new Failed({ kind: 'interrupted' });
      if (ON_DISK.test(action.type) && this.random.chance(this.faults.disk ?? 0)) {
        throw new Failed({
          kind: this.random.pick(['disk-error', 'disk-error', 'disk-full']),
          path: action.path ?? action.from,
        });
      }
      const { done, value } = steps.next();
      return done
        ? { id, type: 'done', value: structuredClone(value ?? null) }
        : { id, type: 'progress', bytes: value };
    } catch (error) {
      return { id, type: 'failed', failure: failureOf(error) };
    }
  }

  *watchedSteps(action) {
    const kind = this.beforeAction?.(action);
    if (kind) throw new Failed({ kind, path: action.path ?? action.from });
    return yield* this.steps(action);
  }

  *steps(action) {
    const { disk, machine } = this;
    const { path } = action;
    if (/^(rename|remove|makeFolder)/.test(action.type))
      for (const spelling of [path, action.from, action.to]) this.lookups.delete(spelling);
    if (action.type === 'write') disk.write(path, Buffer.alloc(0));
    if (action.type === 'write' || action.type === 'append') return yield* this.appendInParts(path, action.bytes);
    if (action.type === 'clone')
      return yield* this.steps({ type: 'write', path: action.to, bytes: disk.read(action.from) });
    if (action.type === 'copy') return yield* this.copy(action);
    if (action.type === 'saveBody') return yield* this.save(action);
    const answers = {
      now: () => machine.nowMs,
      zoneOffsets: () => machine.zoneOffsetsMs ?? [0, 0],
      random: () => this.random.next(),
      sleep: () => null,
      stat: () => this.stat(path),
      list: () => this.list(path),
      realPath: () => disk.names.get(disk.key(path))?.path ?? disk.inode(path),
      volume: () => ({ root: machine.mounts.find((root) => path.startsWith(root)), freeBytes: machine.freeBytes }),
      read: () => Uint8Array.from(disk.read(path).subarray(action.start ?? 0, (action.start ?? 0) + action.length)),
      flush: () => disk.flush(path),
      rename: () => disk.rename(action.from, action.to),
      setTime: () => disk.update(path, { modifiedMs: action.modifiedMs }),
      match: () => action.texts.map((text) => action.patterns.some((pattern) => new RegExp(pattern, 'i').test(text))),
      readTables: () => action.tables.map((table) => JSON.parse(disk.read(path))[table] ?? null),
      remove: () => disk.remove(path),
      makeFolder: () => disk.makeFolder(path, action.parents),
      removeEmptyFolder: () => !disk.list(path)?.length && disk.remove(path) === undefined,
      request: () => this.request(action),
      peekBody: () => this.take(action.body, action.length),
      readBody: () => this.take(action.body, action.maxBytes + 1),
      closeBody: () => void this.bodies.delete(action.body),
      self: () => ({ machine: machine.name, pid: this.pid, birth: '' }),
      isAlive: () => machine.alive.has(action.process.pid),
      ageOf: () => machine.processAgesMs?.[action.pid] ?? null,
      keepFresh: () => null,
      run: () => machine.runCommand(action),
    };
    return answers[action.type]();
  }

  /** Over FUSE, what is renamed or removed under one spelling still shows under the others that were looked up. */
  stat(path) {
    const info = this.disk.stat(path);
    if (info && this.disk.hasGhosts) this.lookups.set(path, info);
    return info ?? this.lookups.get(path) ?? null;
  }

  list(path) {
    const entries = this.disk.list(path);
    if (this.disk.hasGhosts) for (const { name } of [{ name: '.' }, ...(entries ?? [])]) this.stat(join(path, name));
    return entries;
  }

  *appendInParts(path, bytes) {
    const half = Math.min(bytes.length >> 1, CHUNK_BYTES);
    this.disk.append(path, bytes.subarray(0, half));
    yield half;
    this.disk.append(path, bytes.subarray(half));
  }

  *copy({ from, to, pieces, audio }) {
    const source = this.disk.read(from);
    const copier = new Copier(audio);
    const parts = pieces.map((piece) => {
      if (!(piece instanceof Uint8Array))
        return copier.addSource(Buffer.from(source.subarray(piece.start, piece.end)), piece.start, piece);
      copier.addNew(piece);
      return piece;
    });
    if (to) yield* this.steps({ type: 'write', path: to, bytes: Buffer.concat(parts) });
    return copier.result();
  }

  request({ url, headers }) {
    const { random, machine } = this;
    const fault =
      random.chance(this.faults.network ?? 0) &&
      random.pick(['dropped', 'stalled', 'unreachable', 'busy', 'cut', 'cut', 'cut']);
    if (machine.isOffline || /dropped|stalled|unreachable/.test(fault))
      throw new Failed({ kind: fault || 'unreachable', url });
    const { pathname, search } = new URL(url);
    const reply =
      fault === 'busy'
        ? { status: 503, headers: { 'retry-after': '3' } }
        : machine.host.reply(pathname + search, headers);
    const cutAt = fault === 'cut' ? random.below(reply.body.length) : reply.route?.cutAfter;
    this.bodies.set(++machine.lastBody, { ...reply, url, arriving: reply.body?.subarray(0, cutAt) });
    return { body: machine.lastBody, status: reply.status, headers: reply.headers };
  }

  take(handle, length) {
    const { body, arriving, url, request } = this.bodies.get(handle);
    request.sent = Math.max(request.sent, Math.min(length, arriving.length));
    if (arriving.length < Math.min(length, body.length)) throw new Failed({ kind: 'dropped', url });
    return Uint8Array.from(arriving.subarray(0, length));
  }

  *save({ body, path, skip }) {
    const { arriving } = this.bodies.get(body);
    for (let at = skip; at < arriving.length; at += CHUNK_BYTES) {
      this.disk.append(path, this.take(body, Math.min(at + CHUNK_BYTES, arriving.length)).subarray(at));
      yield at - skip;
    }
    this.take(body, Number.POSITIVE_INFINITY);
  }
}
