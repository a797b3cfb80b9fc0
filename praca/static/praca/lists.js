// Conveniences of the report list, which works without them.
"use strict";

// An address that is to be shared names only the filters in use.
document.querySelector("form.report-filters").addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) if (!value.trim()) formData.delete(name);
});

for (const bar of document.querySelectorAll("form.reports .ticked")) {
  const form = bar.closest("form");
  const boxes = [...form.querySelectorAll("input[name=report]")];
  const all = Object.assign(document.createElement("input"), { type: "checkbox" });
  all.setAttribute("aria-label", "Tick every open report on this page");
  form.querySelector("thead .tick").append(all);

  const count = () => {
    const ticked = boxes.filter((box) => box.checked).length;
    all.checked = ticked === boxes.length;
    all.indeterminate = ticked > 0 && !all.checked;
    bar.querySelector("[role=status]").textContent = ticked ? `${ticked} ticked` : "";
  };
  all.addEventListener("change", () => boxes.forEach((box) => (box.checked = all.checked)));
  form.addEventListener("change", count);
  // Going back restores the ticks without a change event.
  window.addEventListener("pageshow", count);
}

// A menu closes on Escape, or on a click elsewhere.
for (const menu of document.querySelectorAll(".list-menu")) {
  document.addEventListener("click", ({ target }) => (menu.open &&= menu.contains(target)));
  menu.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });
}
