import { extensionOf } from '../media/formats.js';
import type { Reply } from './reply.js';

/** The bundled files of `page/` by name, set by the build. */
declare const PAGE_FILES: Record<string, string>;

const TYPES: Record<string, string> = {
  html: 'text/html',
  css: 'text/css',
  js: 'text/javascript',
  svg: 'image/svg+xml',
};

const PAGE_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'media', 'connect'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export function isPageFile(name: string): boolean {
  return Object.hasOwn(PAGE_FILES, name);
}

export function sendPageFile(reply: Reply, name: string): Promise<void> {
  reply.setHeaders({ 'Content-Security-Policy': PAGE_POLICY });
  return reply.shortText(TYPES[extensionOf(name)] ?? 'text/plain', PAGE_FILES[name] ?? '');
}
