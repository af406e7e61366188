import { decodeStretch } from './decode.js';
import { Stretches } from './stretches.js';
import { type Token, tokenAt } from './tokens.js';

/** A place in a document, of which only the stretch around that place is held as text. */
export class Scanner {
  text = '';
  at = 0;
  /** The bytes that `text` was decoded from, if they are a single stretch. */
  stretch: Buffer | undefined;
  private readonly stretches: Stretches;

  constructor(bytes: Buffer) {
    this.stretches = new Stretches(bytes);
  }

  get isSpent(): boolean {
    return this.at >= this.text.length;
  }

  /** Drops the text, and moves to the next stretch that is not to be skipped. */
  advance(skips: (stretch: Buffer) => boolean = () => false): void {
    do this.stretch = this.stretches.next();
    while (this.stretch && skips(this.stretch));
    this.text = this.stretch ? decodeStretch(this.stretch) : '';
    this.at = 0;
  }

  /** Adds to the text, if there is more. It doubles, so that a long search stays linear. */
  extend(): boolean {
    const more = this.stretches.next(this.text.length);
    if (!more) return false;
    this.text += decodeStretch(more);
    this.stretch = undefined;
    return true;
  }

  tokenAt(at: number): Token {
    let token = tokenAt(this.text, at);
    while (token.kind === 'end' && this.extend()) token = tokenAt(this.text, at);
    return token;
  }
}
