// Keeps the field app's shell, so that it opens with no signal. The server puts SETTINGS before this.
const CACHE = `field-${SETTINGS.version}`;

addEventListener("install", (event) => {
  const keep = async (cache, url) => {
    const response = await fetch(url, { cache: "reload", redirect: "manual" });
    // With no session the shell is a redirect to signing in; the old version then stays.
    if (!response.ok) throw new Error(`${url} could not be kept`);
    await cache.put(url, response);
  };
  const urls = [SETTINGS.shell, ...SETTINGS.assets];
  event.waitUntil(caches.open(CACHE).then((cache) => Promise.all(urls.map((url) => keep(cache, url)))).then(() => skipWaiting()));
});

addEventListener("activate", (event) => {
  const dropOld = (names) => Promise.all(names.filter((name) => name !== CACHE).map((name) => caches.delete(name)));
  event.waitUntil(caches.keys().then(dropOld).then(() => clients.claim()));
});

addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (pathname !== SETTINGS.shell && !SETTINGS.assets.includes(pathname)) return;
  // Shell and scripts always come from one version, and at once, whatever the network is doing.
  event.respondWith(caches.match(pathname, { cacheName: CACHE, ignoreVary: true }).then((kept) => kept ?? fetch(event.request)));
});
