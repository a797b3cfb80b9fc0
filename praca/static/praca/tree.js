// Folds the product tree in place. Without this, an arrow leads to a page of that branch.
"use strict";

(() => {
  const body = document.querySelector(".tree tbody");
  if (!body) return;
  const depthOf = (row) => Number(row.dataset.depth);

  function prepare() {
    for (const link of body.querySelectorAll("a.fold:not([role])")) {
      link.setAttribute("role", "button");
      link.setAttribute("aria-expanded", "unfolded" in link.dataset);
    }
    let foldedAt = Infinity;
    for (const row of body.rows) {
      row.hidden = depthOf(row) > foldedAt;
      if (!row.hidden) foldedAt = row.querySelector("[aria-expanded=false]") ? depthOf(row) : Infinity;
    }
  }

  // If the rows cannot be had, the link's own page will say why.
  async function addRows(link, depth) {
    link.setAttribute("aria-busy", "true");
    const options = { headers: { "X-Depth": depth }, cache: "no-store", redirect: "error" };
    const response = await fetch(link.href, options).catch(() => null);
    if (response?.ok) link.closest("tr").insertAdjacentHTML("afterend", await response.text());
    else location.assign(link.href);
    link.removeAttribute("aria-busy");
  }

  async function press(link) {
    if (link.hasAttribute("aria-busy")) return;
    const row = link.closest("tr");
    if (link.matches(".more-parts")) {
      await addRows(link, depthOf(row) - 1);
      row.nextElementSibling?.querySelector("a, summary").focus();
      row.remove();
    } else {
      if (!("unfolded" in link.dataset)) await addRows(link, depthOf(row));
      link.dataset.unfolded = "";
      link.setAttribute("aria-expanded", link.getAttribute("aria-expanded") === "false");
    }
    prepare();
  }

  body.addEventListener("click", (event) => {
    const link = event.target.closest("a.fold, a.more-parts");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    press(link);
  });
  body.addEventListener("keydown", (event) => {
    const menu = event.target.closest(".row-menu[open]");
    if (menu && event.key === "Escape") {
      menu.open = false;
      menu.firstElementChild.focus();
    }
    if (!event.target.matches("a.fold")) return;
    const toggles = event.target.getAttribute("aria-expanded") === "true" ? "ArrowLeft" : "ArrowRight";
    if (![" ", toggles].includes(event.key) || event.altKey) return;
    event.preventDefault();
    press(event.target);
  });
  document.addEventListener("click", ({ target }) => {
    for (const menu of body.querySelectorAll(".row-menu[open]")) menu.open = menu.contains(target);
  });
  prepare();
})();
