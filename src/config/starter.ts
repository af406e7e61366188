export const STARTER_CONFIG = `# Your podcast library. \`seance plan\` shows what is missing; \`seance sync\` fetches it.

# library: ~/Music/Podcasts

# defaults:
#   latest: 10          # only the ten newest episodes of each podcast

# List feed URLs here, each on a line like "  - https://example.org/feed.xml", or run \`seance add URL\`.
podcasts:
`;
