/** Breaks one line into several. The first starts with `lead`, and the others with `hang`. */
export type Wrap = (text: string, lead: string, hang: string) => string[];

export const NO_WRAP: Wrap = (text, lead) => [lead + text];

/** A word with the spaces before it. A number takes its unit or noun along. */
const PHRASE = / *(?:\S*\d +(?:[kMGT]?B|[a-z]{2,})(?![\w.-]\w)\S*|\S+)/g;
/** A colour code, a whole number or date, or one character with its accents. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code must stay whole
const ATOM = /\x1b\[\d+m|\d+(?:[.,:-]\d+){0,2}|.\p{M}*/gu;

/** For a terminal, which would break a long line anywhere, in the middle of a number too. A pipe gets whole lines. */
export async function wrapFor({ isTTY, columns }: { isTTY?: boolean; columns?: number }): Promise<Wrap> {
  if (!isTTY || !columns) return NO_WRAP;
  const { default: widthOf } = await import('string-width');
  return (text, lead, hang) => {
    const room = columns - widthOf(hang);
    const pieces = (text.match(PHRASE) ?? []).flatMap((phrase) =>
      widthOf(phrase.trimStart()) > room ? (phrase.match(ATOM) ?? []) : [phrase],
    );
    const lines: string[] = [];
    let [line, width] = [lead, widthOf(lead)];
    for (const [index, piece] of pieces.entries()) {
      if (index > 0 && width + widthOf(piece) > columns) {
        lines.push(line.trimEnd());
        line = hang + piece.trimStart();
        width = widthOf(line);
      } else {
        line += piece;
        width += widthOf(piece);
      }
    }
    return [...lines, line];
  };
}

export function wrapText(text: string, wrap: Wrap): string {
  return text.replace(/^( *)(.+)$/gm, (_line, indent: string, rest: string) => wrap(rest, indent, indent).join('\n'));
}
