/** What the page shows. It is kept after the # of the address, so that Back and bookmarks work. */
export interface Place {
  podcast?: string;
  search?: string;
  order?: string;
}

export function currentPlace(): Place {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

export function queryOf(place: Place): URLSearchParams {
  return new URLSearchParams(Object.entries(place).filter(([, value]) => value));
}

export function placeLink(place: Place): string {
  return `#${queryOf(place)}`;
}
