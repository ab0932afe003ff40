// A service worker that keeps the client's own files, so that a saved permit opens with no signal.
// It never stores a reply of the API.
const cacheName = "client";
const shell = "/index.html";
/** One bar of signal hangs rather than fails, and an inspector is waiting. */
const patienceMs = 3000;

/** Stores the page with the files that it names, and only then drops those of an older version. */
async function keep(page) {
  const cache = await caches.open(cacheName);
  const named = [...(await page.clone().text()).matchAll(/(?:src|href)="(\/[^"]+)"/g)].map((match) => match[1]);
  const kept = (await cache.keys()).map((request) => new URL(request.url).pathname);
  const missing = named.filter((path) => !kept.includes(path));
  await cache.addAll(missing);
  await cache.put(shell, page);
  if (missing.length === 0) return;
  await Promise.all(kept.filter((path) => path !== shell && !named.includes(path)).map((path) => cache.delete(path)));
}

async function openPage(event) {
  const fresh = fetch(event.request).then((page) => {
    if (page.ok) event.waitUntil(keep(page.clone()).catch(() => {}));
    return page;
  });
  event.waitUntil(fresh.catch(() => {}));
  const saved = await caches.match(shell);
  if (!saved) return fresh;
  const late = new Promise((resolve) => setTimeout(resolve, patienceMs, saved));
  return Promise.race([late, fresh.then((page) => (page.status < 500 ? page : saved)).catch(() => saved)]);
}

async function openFile(request) {
  const saved = await caches.match(request, { ignoreVary: true });
  if (saved) return saved;
  const file = await fetch(request);
  if (file.ok) await (await caches.open(cacheName)).put(request, file.clone());
  return file;
}

self.addEventListener("install", (event) => {
  event.waitUntil(fetch(shell).then((page) => (page.ok ? keep(page) : Promise.reject(new Error(page.statusText)))));
  self.skipWaiting();
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  const isPage = event.request.mode === "navigate" && !/^\/(api|hubs|openapi|healthz)\b|\.\w+$/.test(pathname);
  if (isPage) event.respondWith(openPage(event));
  else if (pathname.startsWith("/assets/")) event.respondWith(openFile(event.request));
});
