// Every page works without these.
"use strict";

// A browser sends a date that is half typed, or that no calendar has, as blank.
// A picker's text that names no choice would be lost too.
document.addEventListener(
  "submit",
  (event) => {
    const unread = [...event.target.elements].find((box) => box.validity?.badInput || box.validity?.customError);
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

// Ctrl+Enter in a field presses its form's first button.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && event.target.matches("textarea, input, select")) {
    event.preventDefault();
    event.target.form?.querySelector(".button.primary")?.click();
  }
});

// A figure that can no longer refresh itself must not pass for a current one.
document.addEventListener("htmx:afterRequest", (event) => {
  if (event.detail.elt.isConnected) {
    document.getElementById("offline").hidden = Boolean(event.detail.successful);
  }
});

// What scrolls sideways can take the focus, so that the arrow keys scroll it.
function focusScrollers() {
  for (const each of document.querySelectorAll(".flush, .scroll, figure, #answer, .beside-plot > div")) {
    if (each.scrollWidth > each.clientWidth) each.tabIndex = 0;
  }
}
for (const type of ["load", "resize", "htmx:afterSettle"]) window.addEventListener(type, focusScrollers);
