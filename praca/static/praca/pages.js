// Every page works without these.
"use strict";

function narrower(label) {
  const box = Object.assign(document.createElement("input"), {
    type: "search",
    className: "narrower",
    placeholder: "Type to search",
  });
  box.setAttribute("aria-label", `Search the choices of ${label}`);
  return box;
}

const wordsIn = (box) => box.value.toLowerCase().split(/\s+/).filter(Boolean);
const holdsEveryWord = (text, box) => wordsIn(box).every((w) => text.toLowerCase().includes(w));

// A long list gets a search box that narrows it. The current choice always stays on offer.
for (const select of document.querySelectorAll("select[data-search-from]")) {
  const options = [...select.options];
  if (options.length < Number(select.dataset.searchFrom)) continue;
  const box = narrower(select.labels[0].textContent);
  const found = Object.assign(document.createElement("p"), { className: "help" });
  found.setAttribute("role", "status");
  // A lone match is chosen for you, but only for as long as it is the lone match.
  let settled = select.value;
  let matches = [];
  box.addEventListener("focus", () => (settled = select.value));
  box.addEventListener("input", () => {
    const words = wordsIn(box);
    matches = options.filter((option) => option.value && holdsEveryWord(option.text, box));
    const chosen = words.length && matches.length === 1 ? matches[0].value : settled;
    select.replaceChildren(
      ...options.filter((o) => !o.value || o.value === chosen || matches.includes(o)),
    );
    select.size = words.length && matches.length > 1 ? Math.min(select.length, 8) : 0;
    select.value = chosen;
    const none = words.length > 0 && !matches.length;
    found.className = none ? "errorlist" : "help";
    found.textContent = words.length ? `${matches.length} found` : "";
    if (none && chosen) found.append(`, so “${select.selectedOptions[0].text}” is still chosen`);
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    if (box.value.trim() && matches.length) select.value = matches[0].value;
    select.focus();
  });
  // Enter picks from the open list. Left alone, it would send the whole form.
  select.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    select.size = 0;
  });
  select.before(box);
  select.after(found);
}

// So does a long list of boxes to tick. What is ticked always stays in sight.
for (const list of document.querySelectorAll(".choices > div")) {
  const boxes = [...list.querySelectorAll("input[data-search-from]")];
  if (!boxes.length || boxes.length < Number(boxes[0].dataset.searchFrom)) continue;
  const box = narrower(list.parentElement.querySelector("legend").textContent);
  box.addEventListener("input", () => {
    for (const tick of boxes) {
      const row = tick.closest("div");
      row.hidden = !tick.checked && !holdsEveryWord(row.textContent, box);
    }
  });
  box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  list.before(box);
}

// Choosing a unit fills in its item, unless the person has chosen one. So does the server.
for (const unit of document.querySelectorAll("select[data-root]")) {
  const item = unit.form.elements.namedItem("item");
  const options = [...item.options];
  const itemOfUnit = () => unit.selectedOptions[0]?.dataset.item ?? unit.dataset.root;
  let [chosen, filled] = [unit.value, unit.dataset.root];
  function follow() {
    if (unit.value === chosen) return;
    chosen = unit.value;
    if (item.value !== unit.dataset.root && item.value !== filled) return;
    filled = itemOfUnit();
    const option = options.find((each) => each.value === filled);
    if (option && !option.isConnected) item.append(option); // A search had narrowed the list.
    item.value = filled;
  }
  // A choice made through the search box sends no event of its own.
  for (const type of ["input", "change", "focusout"]) unit.form.addEventListener(type, follow);
}

// A browser sends a date that is half typed, or that no calendar has, as blank.
document.addEventListener(
  "submit",
  (event) => {
    const unread = [...event.target.elements].find((box) => box.validity?.badInput);
    if (!unread) return;
    event.preventDefault();
    event.stopPropagation();
    unread.closest("details")?.setAttribute("open", "");
    unread.reportValidity();
  },
  { capture: true },
);

// Leaving a form with unsaved text asks first.
function guard(form) {
  let unsaved = Boolean(document.querySelector("main [role=alert]") && form.querySelector("textarea"));
  form.addEventListener("input", (event) => (unsaved ||= event.target.matches("textarea")));
  form.addEventListener("submit", () => (unsaved = false));
  window.addEventListener("beforeunload", (event) => unsaved && form.isConnected && event.preventDefault());
}
document.querySelectorAll("form[data-guard]").forEach(guard);
document.addEventListener("form-added", (event) => guard(event.target));

// A menu closes on Escape and when the pointer or the focus goes elsewhere, and stays on the screen.
for (const type of ["click", "focusin", "keydown"]) {
  document.addEventListener(type, (event) => {
    for (const menu of document.querySelectorAll("details.menu[open]")) {
      const chosen = type === "click" && event.target.closest("a");
      if (event.key === "Escape") menu.querySelector("summary").focus();
      if (event.key === "Escape" || chosen || !menu.contains(event.target)) menu.open = false;
    }
  });
}
document.addEventListener(
  "toggle",
  ({ target }) => {
    const list = target.matches("details.menu[open]") && target.querySelector("div");
    if (list && list.getBoundingClientRect().left < 0) list.classList.add("to-right");
  },
  { capture: true },
);

// Ctrl+Enter in a long text presses its form's first button.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && event.target.matches("textarea")) {
    event.target.form?.querySelector(".button.primary")?.click();
  }
});

// A figure that can no longer refresh itself must not pass for a current one.
document.addEventListener("htmx:afterRequest", (event) => {
  if (event.detail.elt.isConnected) {
    document.getElementById("offline").hidden = Boolean(event.detail.successful);
  }
});
