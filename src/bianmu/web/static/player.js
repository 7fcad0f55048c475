// A record's player. Links with data-start are times on the record's time line, and a reel's data-origin is where its
// file begins on that line. Without this script the same links lead to pages that open at those times.
"use strict";

(() => {
  const reels = [...document.querySelectorAll("#player video, #player audio")];
  const choices = [...document.querySelectorAll("#player .reels a")];
  const bars = [...document.querySelectorAll(".timeline a[data-end]")];
  const nowPlaying = document.getElementById("now-playing");
  // A time that is rounded to the millisecond may fall just before its frame.
  const HAIR = 0.002;
  // The last frame of a span is still showing this long before its end.
  const LAST_FRAME = 0.03;

  const origin = (reel) => Number(reel.dataset.origin);
  const from = (reel) => Number(reel.dataset.from);
  const to = (reel) => (reel.dataset.to ? Number(reel.dataset.to) : Infinity);
  const has = (reel, time) => from(reel) - HAIR <= time - origin(reel) && time - origin(reel) < to(reel) - HAIR;

  function show(chosen) {
    reels.forEach((reel, place) => {
      reel.hidden = reel !== chosen;
      if (reel.hidden) reel.pause();
      if (choices[place]) choices[place].ariaCurrent = reel.hidden ? null : "true";
    });
  }

  function play(reel, seconds) {
    show(reel);
    reel.currentTime = seconds + HAIR;
    reel.play().catch(() => {}); // a pause or an error may come first, and has its own handler
  }

  function mark(reel) {
    const time = origin(reel) + reel.currentTime + HAIR;
    const current = bars.filter((bar) => Number(bar.dataset.start) <= time && time < Number(bar.dataset.end));
    bars.forEach((bar) => bar.classList.toggle("playing", current.includes(bar)));
    const innermost = current.findLast((bar) => bar.dataset.title !== undefined && !bar.hasAttribute("aria-current"));
    const address = innermost ? innermost.getAttribute("href") : "";
    if (nowPlaying.dataset.address === address) return;
    nowPlaying.dataset.address = address;
    nowPlaying.replaceChildren();
    if (!innermost) return;
    const link = Object.assign(document.createElement("a"), { href: address, textContent: innermost.dataset.title });
    nowPlaying.append("▶ ", link);
  }

  function following(reel) {
    const end = origin(reel) + to(reel);
    return reels.slice(reels.indexOf(reel) + 1).find((later) => origin(later) + from(later) >= end - 1);
  }

  // A browser honours the end of #t= only once, and only to a quarter of a second.
  function keepWithin(reel) {
    const last = Math.max(from(reel), to(reel) - LAST_FRAME);
    if (reel.currentTime < from(reel) - LAST_FRAME) reel.currentTime = from(reel) + HAIR;
    if (reel.currentTime < last) return;
    const wasPlaying = !reel.paused;
    reel.pause();
    // The picture runs a little ahead of the clock, so it is put back even if the clock is right.
    if (wasPlaying || reel.currentTime > last + HAIR) reel.currentTime = last;
    const next = wasPlaying && following(reel);
    if (next) play(next, from(next));
  }

  function watch(reel) {
    keepWithin(reel);
    if (!reel.paused) requestAnimationFrame(() => watch(reel));
  }

  for (const reel of reels) {
    reel.addEventListener("play", () => {
      if (reel.currentTime >= to(reel) - LAST_FRAME - HAIR) reel.currentTime = from(reel) + HAIR;
      watch(reel);
    });
    reel.addEventListener("timeupdate", () => {
      keepWithin(reel);
      if (!reel.hidden) mark(reel);
    });
    reel.addEventListener("error", () => (document.querySelector("#player .unplayable").hidden = false));
  }

  choices.forEach((choice, place) =>
    choice.addEventListener("click", (event) => {
      event.preventDefault();
      play(reels[place], from(reels[place]));
    }),
  );

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-start]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const time = Number(link.dataset.start);
    const candidates = reels.filter((reel) => has(reel, time));
    const reel = candidates.find((one) => !one.hidden) ?? candidates[0];
    if (!reel || link.dataset.within === "no") return; // what this page doesn't play has a page of its own
    event.preventDefault();
    play(reel, time - origin(reel));
    reel.scrollIntoView({ block: "nearest" });
  });
})();
