// Under miniflare only `performance.now()` reads 0 while a Worker loads. On Cloudflare itself, `Date.now()` may too.
const readWallTime = Date.now;
Date.now = () => (performance.now() === 0 ? 0 : readWallTime());
