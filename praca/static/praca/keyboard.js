// "Go to" and the keyboard shortcuts. Every page works without them.
"use strict";

{
  const goTo = document.getElementById("go-to");
  const box = goTo.querySelector("input");
  const found = goTo.querySelector(".found");
  const status = goTo.querySelector("[role=status]");
  const links = () => [...found.querySelectorAll("a")];
  let asking = null;
  let answered = Promise.resolve();

  async function ask() {
    asking?.abort();
    const { signal } = (asking = new AbortController());
    const address = `${goTo.dataset.address}&q=${encodeURIComponent(box.value.toWellFormed?.() ?? box.value)}`;
    try {
      const answer = await fetch(address, { signal, headers: { "HX-Request": "true" }, redirect: "error" });
      if (!answer.ok) throw new Error(answer.statusText);
      found.innerHTML = await answer.text();
      status.textContent = "Enter opens the first; the arrow keys choose another.";
    } catch {
      if (signal.aborted) return;
      found.replaceChildren();
      status.textContent = "The server did not answer, or you were signed out.";
    }
  }

  function openGoTo() {
    if (goTo.open) return;
    box.value = "";
    found.replaceChildren();
    goTo.showModal();
    answered = ask();
  }

  // Moves the focus to the next or previous of these, or to the first if it is on none.
  function step(elements, by, current) {
    const next = elements[elements.indexOf(current) + by] ?? (elements.includes(current) ? current : elements[0]);
    next?.focus();
  }

  box.addEventListener("input", () => (answered = ask()));
  goTo.addEventListener("keydown", async (event) => {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      step([box, ...links()], event.key === "ArrowDown" ? 1 : -1, document.activeElement);
    } else if (event.key === "Enter" && event.target === box && !event.isComposing) {
      await answered; // Or a quick typist would open what was found for fewer letters.
      links()[0]?.click();
    }
  });
  for (const link of document.querySelectorAll("[data-opens=go-to]")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      openGoTo();
    });
  }

  const help = document.getElementById("shortcuts");
  const singleKeys = help.querySelector("input");
  try {
    singleKeys.checked = localStorage.getItem("single-keys") !== "off";
  } catch {} // A browser may refuse storage.
  singleKeys.addEventListener("change", () => localStorage.setItem("single-keys", singleKeys.checked ? "on" : "off"));
  help.querySelector("button").addEventListener("click", () => help.close());
  for (const dialog of [goTo, help]) {
    dialog.addEventListener("click", (event) => {
      const { left, right, top, bottom } = dialog.getBoundingClientRect();
      const inside = left <= event.x && event.x <= right && top <= event.y && event.y <= bottom;
      if (event.target === dialog && !inside) dialog.close();
    });
  }

  const ROW = "main :is(tbody tr, .lanes li, .inbox > li, .hits > li, .notices > li)";
  const firstLink = (row) => row?.querySelector("a[href]");
  function moveInRows(by) {
    const rows = [...document.querySelectorAll(ROW)].map(firstLink).filter((link) => link?.offsetParent);
    step(rows, by, firstLink(document.activeElement.closest(ROW)));
  }

  const SHORTCUTS = {
    j: () => moveInRows(1),
    k: () => moveInRows(-1),
    c: () => document.getElementById("file-report")?.click(),
    "/": () => document.querySelector(".site-search input").focus(),
    "?": () => help.showModal(),
  };
  const TYPED_IN = "textarea, select, input:not([type=checkbox], [type=radio]), [contenteditable]";

  document.addEventListener("keydown", (event) => {
    const held = event.ctrlKey || event.metaKey;
    if (held && event.key === "k" && !event.altKey) {
      event.preventDefault();
      return openGoTo();
    }
    // "?" always works, as it leads to the switch for the others.
    const allowed = singleKeys.checked || event.key === "?";
    if (held || event.altKey || !allowed || !Object.hasOwn(SHORTCUTS, event.key)) return;
    // A stray letter must not lead away from a form that is being filled in.
    if (event.target.closest(`${TYPED_IN}, dialog[open], main form[method=post]`)) return;
    event.preventDefault();
    SHORTCUTS[event.key]();
  });
}
