import { styleText } from 'node:util';

export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';
export type Paint = (style: Style, text: string) => string;

export const PLAIN: Paint = (_style, text) => text;

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}

export function paintFor(stream: NodeJS.WriteStream): Paint {
  return isTerminal(stream) && !process.env.NO_COLOR
    ? (style, text) => styleText(style, text, { validateStream: false })
    : PLAIN;
}
