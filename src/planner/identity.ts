import type { Feed, Item } from '../feed/feed.js';
import { keyItems } from './identity/keys.js';

export function identify(feed: Feed, _known: unknown, _secrets: unknown): { id: string; item: Item | undefined }[] {
  return Array.from(keyItems(feed.items), ([id, item]) => ({ id, item }));
}
