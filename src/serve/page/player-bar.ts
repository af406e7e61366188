import { cover } from './cover.js';
import { box, button, element, fill, paragraph } from './dom.js';
import { iconButton, relabel } from './icons.js';
import { placeLink } from './place.js';
import { BACK_SECONDS, FORWARD_SECONDS, player, type Track } from './player.js';
import { clockText } from './wording.js';

function skipButton(name: 'back' | 'forward', seconds: number): HTMLElement {
  const label = `${name === 'back' ? 'Back' : 'Forward'} ${Math.abs(seconds)} seconds`;
  const made = iconButton('round skip', name, label, () => player.skip(seconds));
  made.append(element('span', {}, String(Math.abs(seconds))));
  return made;
}

function captionOf({ episode, podcast }: Track): HTMLElement[] {
  const source = element('a', { href: placeLink({ podcast: episode.podcast }) }, podcast.title);
  return [cover(podcast), box('caption', paragraph('title', episode.title), paragraph('facts', source))];
}

/** The controls at the foot of the page. */
export function playerBar(): HTMLElement {
  const playing = box('playing');
  const toggle = iconButton('round main', 'play', 'Play', () => player.toggle());
  const speed = button('round speed', () => player.nextSpeed());
  const [elapsed, left] = [element('time'), element('time')];
  const slider = element('input', { type: 'range', min: '0', step: '1', ariaLabel: 'Position' });
  const problem = element('p', { className: 'problem', role: 'alert' });
  const bar = element(
    'section',
    { className: 'player', ariaLabel: 'Player', hidden: true },
    player.film,
    playing,
    box('controls', skipButton('back', -BACK_SECONDS), toggle, skipButton('forward', FORWARD_SECONDS)),
    box('timeline', elapsed, slider, left),
    speed,
    iconButton('round stop', 'close', 'Close the player', () => player.close()),
    problem,
  );

  let shown: Track | undefined;
  let isDragging = false;
  function update(): void {
    const { track, length, isPlaying } = player;
    bar.hidden = !track;
    if (!track) return;
    if (track !== shown) fill(playing, ...captionOf(track));
    shown = track;
    const seconds = isDragging ? slider.valueAsNumber : player.seconds;
    Object.assign(slider, {
      max: String(Math.ceil(length)),
      value: String(seconds),
      ariaValueText: clockText(seconds),
    });
    slider.style.setProperty('--share', `${length ? (100 * seconds) / length : 0}%`);
    elapsed.textContent = clockText(seconds);
    left.textContent = `−${clockText(Math.max(0, length - seconds))}`;
    speed.textContent = `${player.speed}×`;
    speed.ariaLabel = `Speed: ${player.speed}×`;
    player.film.hidden = !player.isFilm;
    problem.textContent =
      player.media.error && 'Cannot play this: the server is away, or this browser lacks the format.';
    relabel(toggle, isPlaying ? 'pause' : 'play', isPlaying ? 'Pause' : 'Play');
  }

  slider.addEventListener('input', () => {
    isDragging = true;
    update();
  });
  slider.addEventListener('change', () => {
    isDragging = false;
    player.seek(slider.valueAsNumber);
  });
  player.addEventListener('change', update);
  return bar;
}
