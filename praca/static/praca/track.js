// Names the step of the track that is hovered on, tapped, or reached with the arrow keys.
// The listeners are on the document, since the track is replaced whenever it is computed again.
"use strict";

{
  const read = new WeakMap();
  const stopsOf = (pointer) => read.get(pointer) ?? read.set(pointer, JSON.parse(pointer.dataset.stops)).get(pointer);
  const chosen = (pointer) => Number(pointer.getAttribute("aria-valuenow"));
  const hide = (pointer) => pointer.classList.remove("pointing");

  function show(pointer, wanted) {
    const stops = stopsOf(pointer);
    const index = Math.max(0, Math.min(wanted, stops.length - 1));
    const [x, y, words] = stops[index];
    pointer.style.setProperty("--x", `${x}%`);
    pointer.style.setProperty("--y", `${y}%`);
    pointer.setAttribute("aria-valuenow", index);
    pointer.setAttribute("aria-valuetext", words);
    pointer.querySelector(".words").textContent = words;
    pointer.classList.toggle("leftwards", x > 50);
    pointer.classList.add("pointing");
  }

  function showNearest(pointer, event) {
    const { left, width } = pointer.getBoundingClientRect();
    const distances = stopsOf(pointer).map(([x]) => Math.abs(x - (100 * (event.clientX - left)) / width));
    show(pointer, distances.indexOf(Math.min(...distances)));
  }

  const MOVES = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10, Home: -Infinity, End: Infinity };
  const HANDLERS = {
    pointermove: showNearest,
    pointerdown: showNearest,
    // A finger that lifts has also left, and its answer should stay.
    pointerout: (pointer, event) => event.pointerType === "mouse" && !pointer.matches(":focus-visible") && hide(pointer),
    focusin: (pointer) => show(pointer, chosen(pointer)),
    focusout: hide,
    keydown(pointer, event) {
      if (!Object.hasOwn(MOVES, event.key) || event.altKey || event.metaKey) return;
      event.preventDefault();
      show(pointer, chosen(pointer) + MOVES[event.key]);
    },
  };
  for (const [type, handle] of Object.entries(HANDLERS)) {
    document.addEventListener(type, (event) => event.target.matches?.(".track-pointer") && handle(event.target, event));
  }
  document.addEventListener("keydown", ({ key }) => key === "Escape" && document.querySelectorAll(".track-pointer").forEach(hide));
}
