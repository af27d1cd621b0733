/** The service worker. It keeps one whole build, so that the page works offline and never mixes two versions. */

declare const BUILD: { readonly hash: string; readonly files: readonly string[] };

interface LifeEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}

interface FetchEvent extends Event {
  readonly request: Request;
  respondWith(response: Promise<Response>): void;
}

/** The part of the global scope that is used here. TypeScript's own types for it cannot be mixed with the page's. */
interface Scope {
  readonly registration: ServiceWorkerRegistration;
  readonly clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  oninstall: (event: LifeEvent) => void;
  onactivate: (event: LifeEvent) => void;
  onfetch: (event: FetchEvent) => void;
}

const scope = self as unknown as Scope;

/** One host may have several copies under different paths, and they share the store of caches. */
const PREFIX = `orrery ${scope.registration.scope} `;
const CACHE = PREFIX + BUILD.hash;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(BUILD.files.map((file) => new Request(file, { cache: "no-cache" })));
  await scope.skipWaiting();
}

async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await scope.clients.claim();
}

async function answer(request: Request): Promise<Response> {
  const isFolder = request.url.replace(/[?#].*/, "") === scope.registration.scope;
  const kept = await caches.match(isFolder ? "index.html" : request, { cacheName: CACHE, ignoreSearch: true });
  // Some hosts redirect index.html to its folder, and a browser does not open a response that was redirected.
  return kept ? new Response(kept.body, kept) : fetch(request);
}

scope.oninstall = (event) => event.waitUntil(install());
scope.onactivate = (event) => event.waitUntil(activate());
scope.onfetch = (event) => event.respondWith(answer(event.request));

export {};
