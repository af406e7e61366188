import { hash, timingSafeEqual } from 'node:crypto';
import { findSecret, makeSecret, restrictToOwner, type SecretPlaces } from './secret-file.js';

const REREAD_AFTER_MS = 1000;

/** The part of every address that keeps strangers out. */
export class Secret {
  private readAtMs = performance.now();

  private constructor(
    private readonly places: SecretPlaces,
    public text: string,
  ) {}

  static open(places: SecretPlaces, renew: boolean, warn: (message: string) => void): Secret {
    const found = renew ? undefined : findSecret(places);
    if (found) restrictToOwner(found.path, warn);
    return new Secret(places, found?.text ?? makeSecret(places));
  }

  /** Hashes are compared, so that the time taken tells nothing of the secret, not even its length. */
  matches(given: string): boolean {
    this.noticeRenewal();
    return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', this.text, 'buffer'));
  }

  /** Renewing must lock the old secret out of a server that is still running, too. */
  private noticeRenewal(): void {
    if (performance.now() - this.readAtMs < REREAD_AFTER_MS) return;
    this.readAtMs = performance.now();
    try {
      this.text = findSecret(this.places)?.text ?? this.text;
    } catch {
      // The secret that we know holds until the disk answers again.
    }
  }
}
