import { describe, expect, test } from 'vitest';
import { Machine } from './machine.ts';

describe('selection', () => {
  const itunes = (season, type, duration) =>
    `<itunes:season>${season}</itunes:season><itunes:episodeType>${type}</itunes:episodeType><itunes:duration>${duration}</itunes:duration>`;

  test.each([
    [{ latest: 2 }, [3, 4], { latest: 2 }],
    [{ since: '2024-03-02', until: '2024-03-03' }, [2, 3], { since: 1, until: 1 }],
    [{ since: '90d' }, [3, 4], { since: 2 }],
    [{ until: '90d' }, [1, 2], { until: 2 }],
    [{ match: 'part [123]', exclude: ['2$'] }, [1, 3], { match: 1, exclude: 1 }],
    [{ seasons: 2 }, [3], { seasons: 3 }],
    [{ types: ['full'] }, [3, 4], { types: 2 }],
    [{ minDuration: '5m' }, [2, 3, 4], { minDuration: 1 }],
    [{ types: ['trailer', 'bonus'], latest: 1 }, [2], { types: 2, latest: 1 }],
  ])('%j', async (settings, wanted, leftOut) => {
    const machine = new Machine();
    const extras = [itunes(1, 'trailer', '1:30'), itunes(1, 'Bonus', '300'), itunes(2, 'full', '1:00:00'), ''];
    const [a, b, c, d] = extras.map((extra, index) => machine.host.episode(index + 1, { extra }));
    machine.configure(machine.host.feed([b, d, a, c]), { defaults: settings });
    const [podcast] = (await machine.plan()).podcasts;
    expect(podcast.episodes.map(({ title }) => title)).toEqual(wanted.map((number) => `Part ${number}`));
    expect(podcast.leftOut).toEqual(leftOut);
  });
});
