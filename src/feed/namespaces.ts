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

  constructor(private readonly prefixes: ReadonlyMap<string, string> = new Map()) {}

  with(prefix: string, uri: string): Scope {
    const usual = USUAL_PREFIXES.find(([pattern]) => pattern.test(uri))?.[1];
    return new Scope(new Map(this.prefixes).set(prefix, usual ?? prefix));
  }

  /** In lower case, under the usual prefix for its namespace. */
  nameOf(written: string): string {
    let name = this.names.get(written);
    if (name === undefined) {
      const writtenPrefix = written.slice(0, Math.max(0, written.indexOf(':')));
      const prefix = this.prefixes.get(writtenPrefix) ?? writtenPrefix.toLowerCase();
      name = (prefix && `${prefix}:`) + localName(written);
      this.names.set(written, name);
    }
    return name;
  }
}
