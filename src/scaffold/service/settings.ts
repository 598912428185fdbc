export const serviceSettings = {};
