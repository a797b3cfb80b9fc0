// A link with `data-in-place="ID"` opens its form inside that element, in place of leading to it.
// The form is sent as usual, so a refusal or a conflict shows on the form's own page.
"use strict";

{
  let close = () => true;

  async function formAt(address) {
    const answer = await fetch(address, { redirect: "error", signal: AbortSignal.timeout(5000) });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const form = page.getElementById("form");
    if (!answer.ok || !form) throw new Error(answer.statusText);
    const heading = Object.assign(document.createElement("h2"), { textContent: page.querySelector("h1").textContent });
    form.prepend(heading);
    return form;
  }

  function show(form, link) {
    const place = document.getElementById(link.dataset.inPlace);
    const covered = [...place.children];
    const opener = link.closest("details")?.querySelector("summary") ?? link;
    let typed = false;
    form.className = covered.length ? "in-place" : "in-place card";
    // The answer redirects to this page, and the browser carries the fragment over.
    form.action = covered.length ? `${link.href}#${place.id}` : link.href;
    for (const each of covered) each.hidden = true;
    place.append(form);
    form.dispatchEvent(new CustomEvent("form-added", { bubbles: true }));
    form.addEventListener("input", (event) => (typed ||= event.target.matches("textarea")));
    form.querySelector("input:not([type=hidden]), select, textarea, button").focus();
    form.scrollIntoView({ block: "nearest" });

    close = () => {
      if (typed && !confirm("Discard what you typed in the open form?")) return false;
      form.remove();
      for (const each of covered) each.hidden = false;
      opener.focus();
      close = () => true;
      return true;
    };
    form.querySelector(".buttons > a:last-child").addEventListener("click", (event) => {
      event.preventDefault();
      close();
    });
  }

  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[data-in-place]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const form = await formAt(link.href).catch(() => location.assign(link.href));
    // One at a time, as the forms use the same ids.
    if (form && close()) show(form, link);
  });
}
