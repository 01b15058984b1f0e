// pagerkit: makes the links that htmx follows behave as plain ones do. It works with htmx 2 and 4.
(() => {
  "use strict";

  const on = (names, listener, options) => names.split(" ").forEach((name) => addEventListener(name, listener, options));
  // A table's cell may hold the application's own htmx, but our attributes are unlikely to be on it too.
  const isOurs = (element) => element?.matches?.("[hx-select][hx-status\\:4xx^='swap:none push']") && element.closest("[data-pk]");

  // htmx would swallow a click that asks for a new tab, a new window or a download.
  on("click", (event) => {
    const isModified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (isModified && isOurs(event.target.closest?.("a"))) event.stopPropagation();
  }, { capture: true });

  // ---- Telling screen readers

  // A live region is heard only if it was there before its text.
  function liveRegion() {
    const region = document.getElementById("pk-status") ?? document.body.appendChild(document.createElement("div"));
    region.id = "pk-status";
    region.setAttribute("role", "status");
    region.style.cssText = "position:fixed;top:0;width:1px;height:1px;overflow:hidden;clip-path:inset(50%);white-space:nowrap";
    return region;
  }

  function announce(widget) {
    const text = document.createElement("span");
    text.lang = widget.closest("[lang]")?.lang ?? "";
    text.textContent = widget.dataset.pkShown;
    liveRegion().replaceChildren(text);
  }

  // ---- Failures

  const failures = new WeakMap();
  const NO_RETRY = 400;

  // If asking again in place cannot help, the link is a plain one, and so shows what the server has to say.
  function fail(source, url, status) {
    wanted = null;
    const widget = source.closest("[data-pk]");
    const retry = document.createElement("a");
    retry.href = url;
    retry.textContent = widget.dataset.pkRetry;
    retry.style.cssText = "color:inherit;text-decoration:underline";
    if (!status || status >= 500 || status === 408 || status === 429) {
      retry.addEventListener("click", (event) => {
        event.preventDefault();
        (source.querySelector("[type=submit]") ?? source).focus({ preventScroll: true });
        source.requestSubmit ? source.requestSubmit() : source.click();
      });
    }
    const message = document.createElement("p");
    message.setAttribute("role", "alert");
    message.className = widget.dataset.pkClass;
    message.lang = widget.closest("[lang]")?.lang ?? "";
    message.dir = "auto";
    message.dataset.pkFailure = "";
    message.append(`${widget.dataset.pkFailed} `, retry);
    const table = source.closest("th")?.closest("table");
    table ? table.before(message) : widget.after(message);
    failures.set(source, message);
    if (!source.dataset.pkLoad) message.scrollIntoView({ block: "nearest" });
  }

  // Back and Forward ask for their page through htmx, by which time the address has changed.
  function failToRestore() {
    const widget = document.querySelector("[data-pk]:not(a)") ?? document.querySelector("[data-pk]");
    if (widget) fail(widget, location.href, NO_RETRY);
    return widget;
  }

  const isRestore = (context) => context?.request?.headers["HX-History-Restore-Request"];

  on("htmx:sendError htmx:timeout", ({ target, detail }) => {
    if (isOurs(target)) fail(target, detail.pathInfo.finalRequestPath);
  });

  on("htmx:error", ({ target, detail }) => {
    if (isRestore(detail.ctx)) failToRestore();
    else if (isOurs(target) && detail.ctx) fail(target, detail.ctx.request.action);
  });

  on("htmx:historyCacheMiss", ({ detail }) => detail.xhr?.addEventListener("error", failToRestore));
  on("htmx:historyCacheMissLoadError", failToRestore);

  // ---- Requests under way

  // By htmx 2's XMLHttpRequest, or htmx 4's context.
  const pending = new Map();

  on("htmx:beforeRequest htmx:before:request", ({ target: source, detail }) => {
    if (!isOurs(source)) return;
    if (source.dataset.pkLoad) failures.get(source)?.remove();
    else document.querySelectorAll("[data-pk-failure]").forEach((message) => message.remove());
    const { target } = detail.ctx ?? detail;
    target.setAttribute("aria-busy", "true");
    // A quick answer comes before it shows.
    const dimming = target.animate({ opacity: 0.5 }, { delay: 300, duration: 200, fill: "forwards" });
    pending.set(detail.ctx ?? detail.xhr, { target, dimming });
  });

  function finish({ detail }) {
    const { target, dimming } = pending.get(detail.ctx ?? detail.xhr) ?? {};
    if (!pending.delete(detail.ctx ?? detail.xhr)) return;
    dimming.cancel();
    if (![...pending.values()].some((other) => other.target === target)) target.removeAttribute("aria-busy");
  }

  // htmx 2 keeps a copy of the document for Back just before it swaps.
  on("htmx:beforeSwap htmx:afterRequest htmx:finally:request", finish);

  // A late answer would put its own URL over the one that Back went to.
  on("popstate", () => [...pending.keys()].forEach((request) => (request.request ?? request).abort()));

  // ---- Swaps

  // A login page or a proxy's notice may come with a 200. It has nothing to select, so it would empty the list.
  function receive(event, source, target, url, status, html) {
    if (!isOurs(source)) return;
    const page = new DOMParser().parseFromString(html, "text/html");
    const selector = source.getAttribute("hx-select").replace(/ > :not\(\[data-pk-load=\w+\]\)$/, "");
    if (status >= 400 || !page.querySelector(selector)) {
      event.preventDefault();
      return fail(source, url, status);
    }
    const ofPager = `[data-pk="${CSS.escape(source.closest("[data-pk]").dataset.pk)}"]`;
    const hadFocus = target.contains(document.activeElement);
    const { parentElement: parent, previousElementSibling: before, nextElementSibling: after } = target;
    const [scrolled, afterTop] = [scroller(parent), after?.getBoundingClientRect().top];

    // This runs as soon as htmx has swapped, before anything is painted.
    const observer = new MutationObserver(() => {
      if (target.isConnected) return;
      observer.disconnect();
      const first = before ? before.nextElementSibling : parent.firstElementChild;
      let nearest = first;
      if (source.dataset.pkLoad) {
        const items = first?.dataset.pkLoad ? first.nextElementSibling : first;
        // htmx has just put that page's URL in the address.
        if (items && items !== after) items.dataset.pkUrl = address();
        if (source.dataset.pkLoad === "prev" && after) {
          scrolled.scrollBy({ top: after.getBoundingClientRect().top - afterTop, behavior: "instant" });
          nearest = after.previousElementSibling;
        }
        followReader();
      } else {
        nearest = first?.querySelector(`${ofPager} [aria-current=page]`) ?? first;
      }
      if (hadFocus && nearest && document.activeElement === document.body) {
        if (nearest.tabIndex < 0) nearest.tabIndex = -1;
        nearest.focus({ preventScroll: true });
      }
      const widget = page.querySelector(ofPager);
      if (widget) announce(widget);
    });
    observer.observe(parent, { childList: true });
  }

  on("htmx:beforeSwap", (event) => {
    const { requestConfig, target, pathInfo, xhr } = event.detail;
    receive(event, requestConfig?.elt, target, pathInfo?.finalRequestPath, xhr?.status, xhr?.response);
  });

  on("htmx:before:swap", (event) => {
    const { sourceElement, target, request, response, text } = event.detail.ctx;
    if (isRestore(event.detail.ctx) && response?.status >= 400 && failToRestore()) return event.preventDefault();
    receive(event, sourceElement, target, request?.action, response?.status, text);
  });

  // ---- The reader's place in a list that grows
  //
  // The first element of each loaded page is marked with that page's URL. The address is kept at the page that is at
  // the top of the view, and the distance into that page is stored under it. Reload and Back then need only that page.

  const address = () => location.pathname + location.search;
  const storageKey = () => `pk ${address()}${location.hash}`;
  const marks = () => [...feed.children].filter((child) => child.dataset.pkUrl);
  const loadLink = (direction) => feed.querySelector(`:scope > [data-pk-load=${direction}]`);
  const load = (link) => failures.get(link)?.isConnected || link?.dispatchEvent(new Event("pk-load"));

  let feed;
  let isInfinite = false;
  // The stored place, until enough pages are loaded to scroll to it.
  let wanted = null;
  let isReturning = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  let lastScrollTop = 0;
  let timer = 0;

  function scroller(element) {
    for (; element && element !== document.body; element = element.parentElement) {
      if (/auto|scroll/.test(getComputedStyle(element).overflowY) && element.scrollHeight > element.clientHeight) return element;
    }
    return document.scrollingElement;
  }

  // How far above the top of the view an element starts.
  function depthOf(element) {
    const box = scroller(feed);
    return (box === document.scrollingElement ? 0 : box.getBoundingClientRect().top) - element.getBoundingClientRect().top;
  }

  // Storage may be forbidden or full. The address alone then leads back to the page.
  function withStorage(use) {
    try {
      return use(sessionStorage);
    } catch {
      return null;
    }
  }

  function followReader() {
    clearTimeout(timer);
    timer = 0;
    if (!feed?.isConnected) return;
    if (wanted) return returnToPlace();
    // Any other address is the application's, or another pager's.
    if (!marks().some((mark) => mark.dataset.pkUrl === address())) return;
    const mark = marks().findLast((mark) => depthOf(mark) >= 0) ?? marks()[0];
    if (mark.dataset.pkUrl !== address()) history.replaceState(history.state, "", mark.dataset.pkUrl);
    withStorage((storage) => storage.setItem(storageKey(), JSON.stringify({ depth: depthOf(mark), isInfinite })));
  }

  function returnToPlace() {
    const mark = marks().find((mark) => mark.dataset.pkUrl === wanted.url);
    if (!mark) return (wanted = null);
    scroller(feed).scrollBy({ top: wanted.depth - depthOf(mark), behavior: "instant" });
    if (wanted.depth - depthOf(mark) > 1 && loadLink("next")) return load(loadLink("next"));
    wanted = null;
    followReader();
  }

  const storedPlace = () => withStorage((storage) => JSON.parse(storage.getItem(storageKey())));

  function recallPlace() {
    const place = storedPlace();
    wanted = place && { ...place, url: address() };
    isInfinite ||= place?.isInfinite;
  }

  function findFeed() {
    if (document.querySelector("[data-pk]")) liveRegion();
    const items = document.querySelector("[data-pk-load], [data-pk-url]")?.parentElement.querySelector(":scope > :not([data-pk-load])");
    if (items?.parentElement !== feed) {
      feed = items?.parentElement;
      // The browser would restore a distance from the top of a list that was longer.
      history.scrollRestoration = feed && scroller(feed) === document.scrollingElement ? "manual" : "auto";
      wanted = null;
      if (!feed) return;
      items.dataset.pkUrl ??= address();
      isInfinite = feed.querySelector("[data-pk-load][hx-trigger*=intersect]") !== null;
      if (isReturning) recallPlace();
    }
    if (wanted) followReader();
  }

  on("scroll", () => {
    if (!feed?.isConnected) return;
    const { scrollTop } = scroller(feed);
    const prev = loadLink("prev");
    if (isInfinite && !wanted && prev && scrollTop < lastScrollTop && depthOf(prev) < prev.offsetHeight) load(prev);
    lastScrollTop = scrollTop;
    // Browsers limit how often the address may change.
    timer ||= setTimeout(followReader, 350);
  }, { capture: true, passive: true });

  on("wheel touchstart keydown pointerdown", () => (wanted = null), { capture: true, passive: true });
  on("click beforeunload pagehide", () => timer && followReader(), { capture: true });
  on("htmx:pushedIntoHistory htmx:after:history:push", () => (isReturning = false));
  on("popstate", () => {
    isReturning = true;
    clearTimeout(timer);
    timer = 0;
    // Back from a link to a fragment leaves the document as it is.
    if (!feed?.isConnected) return;
    recallPlace();
    if (wanted) timer = setTimeout(followReader);
  });
  // htmx 2 would scroll to where the reader was when it copied the document.
  on("htmx:historyCacheHit", ({ detail }) => storedPlace() && delete detail.swapSpec.scroll);
  on("DOMContentLoaded htmx:load htmx:after:process", findFeed);
  if (document.readyState !== "loading") findFeed();
})();
