import { localName } from './tokens.js';

const USUAL_PREFIXES: [RegExp, string][] = [
  [/itunes\.com\/dtds\/podcast/i, 'itunes'],
  [/w3\.org\/2005\/atom|purl\.org\/atom\/ns/i, 'atom'],
  [/search\.yahoo\.com\/mrss/i, 'media'],
  [/podcastindex\.org\/namespace|podcastindex-org\/podcast-namespace/i, 'podcast'],
  [/purl\.org\/rss\/1\.0\/modules\/content/i, 'content'],
  [/purl\.org\/rss\/1\.0\/?$/i, ''],
  [/purl\.oclc\.org\/net\/rss_2\.0\/enc/i, 'enc'],
  [/w3\.org\/1999\/02\/22-rdf-syntax-ns/i, 'rdf'],
  [/purl\.org\/dc\/(elements|terms)/i, 'dc'],
  [/podlove\.org\/simple-chapters/i, 'psc'],
];

/** The namespaces that are declared around an element. */
export class Scope {
  private readonly names = new Map<string, string>();

  constructor(
    private readonly prefixes: ReadonlyMap<string, string> = new Map(),
    private readonly outer?: Scope,
  ) {}

  /** The scope inside an element with these attributes. */
  within(attributes: Record<string, string> | undefined): Scope {
    let declared: Map<string, string> | undefined;
    for (const name in attributes) {
      if (!name.startsWith('xmlns')) continue;
      const prefix = name.slice('xmlns:'.length);
      declared ??= new Map();
      declared.set(prefix, USUAL_PREFIXES.find(([uri]) => uri.test(attributes[name] ?? ''))?.[1] ?? prefix);
    }
    return declared ? new Scope(declared, this) : this;
  }

  private usualPrefix(written: string): string {
    return this.prefixes.get(written) ?? this.outer?.usualPrefix(written) ?? written.toLowerCase();
  }

  /** In lower case, under the usual prefix for its namespace. */
  nameOf(written: string): string {
    let name = this.names.get(written);
    if (name === undefined) {
      const writtenPrefix = written.slice(0, Math.max(0, written.indexOf(':')));
      const prefix = this.usualPrefix(writtenPrefix);
      name = (prefix && `${prefix}:`) + localName(written);
      this.names.set(written, name);
    }
    return name;
  }
}
