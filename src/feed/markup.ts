/** Plain text as HTML or XML that reads the same. */
export function escapeText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** Whether text that should be plain has the signs of HTML: a closing tag, a line break or an entity. */
export function hasMarkup(text: string): boolean {
  return /<\/[a-z][a-z\d]*>|<(br|p)\s*\/?>|<(a|img|p)\s+\w+=|&(#\d+|#x[\da-f]+|[a-z]{2,8}\d?);/i.test(text);
}
