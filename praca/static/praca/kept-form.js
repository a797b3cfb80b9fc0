// A form that is handed back to be sent again. It works without this, with one more click.
"use strict";

(() => {
  const form = document.getElementById("kept");
  // Signing in, in another tab, changes the token.
  form.addEventListener("submit", () => {
    const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/);
    if (token) form.querySelector("[name=csrfmiddlewaretoken]").value = token[1];
  });
  if ("confirmed" in form.dataset) form.requestSubmit();
})();
