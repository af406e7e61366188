const DAYS = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' });

export function dayText(day: string | undefined): string | undefined {
  const timeMs = Date.parse(day ?? '');
  return Number.isNaN(timeMs) ? undefined : DAYS.format(timeMs);
}

export function lengthText(seconds: number): string {
  const minutes = Math.max(1, Math.round(seconds / 60));
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** `4:05`, or `1:04:05`. */
export function clockText(seconds: number): string {
  const whole = Math.floor(seconds);
  const pad = (value: number) => String(value).padStart(2, '0');
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return `${hours > 0 ? `${hours}:${pad(minutes)}` : minutes}:${pad(whole % 60)}`;
}

export function countText(amount: number, noun: string): string {
  return `${amount.toLocaleString()} ${noun}${amount === 1 ? '' : 's'}`;
}

/** The facts that are known, on one line. */
export function factsText(...facts: (string | false | undefined)[]): string {
  return facts.filter(Boolean).join(' · ');
}
