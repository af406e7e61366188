import { parseConfig } from '../../src/config/parse.ts';

export const environment = {
  variables: { KEY: 'sesame-1', N: '3', EMPTY: '', WORD: 'radio', PASS: 'opensesame', UserProfile: '/users/me' },
  workFolder: '/etc/pods',
  homeFolder: '/home/me',
  musicFolder: '/home/me/Music',
  configFolder: '/home/me/.config/seance',
  cacheFolder: '/cache',
};

export const file = (text) => ({ path: '/etc/pods/seance.yaml', name: 'seance.yaml', text });
export const parse = (text, more) => parseConfig(file(text), { ...environment, ...more });

/** A config of one podcast with these lines of settings. */
export const withSettings = (...lines) =>
  ['podcasts:', '  - url: http://a.test/feed', ...lines.map((line) => `    ${line}`), ''].join('\n');

export function errorsIn(text) {
  try {
    parse(text);
  } catch (error) {
    return error.failure.message;
  }
}
