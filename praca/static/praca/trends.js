// Not every browser unfolds the tables for a link that leads into them.
"use strict";

for (const link of document.querySelectorAll(".breakdowns a[href^='#']")) {
  link.addEventListener("click", () => (document.querySelector(".trend-tables").open = true));
}
