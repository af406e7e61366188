const CODES = `afr ara ben bul cat ces cym dan deu ell eng epo est eus fas fin fra gle glg heb hin hrv hun hye ind isl
  ita jpn kat kaz kor lav lit mkd msa nld nno nob nor pol por ron rus slk slv spa sqi srp swa swe tam tel tha tur ukr
  urd uzb vie zho`;

let byShortCode: Map<string, string> | undefined;

/** The three letters of ISO 639-2 that ID3 wants for a language such as `en-us`, if it is a common one. */
export function threeLetterCode(language: string): string | undefined {
  byShortCode ??= new Map(CODES.split(/\s+/).map((code) => [new Intl.Locale(code).language, code]));
  const [primary = ''] = language.toLowerCase().split(/[-_]/);
  return /^[a-z]{3}$/.test(primary) ? primary : byShortCode.get(primary);
}
