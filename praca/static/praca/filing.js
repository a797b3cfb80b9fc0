// The filing page saves its draft and looks for similar reports as you type. It works without this.
"use strict";

(() => {
  const PAUSE = 800;
  const LONGEST_WAIT = 5000;
  const RETRY = 5000;
  const TIMEOUT = 15000;
  const BOOKKEEPING = ["csrfmiddlewaretoken", "key_of_form", "version", "tab"];

  const form = document.getElementById("form");
  const hidden = (name) =>
    form.elements[name] ??
    form.appendChild(Object.assign(document.createElement("input"), { type: "hidden", name }));
  function post(address, body) {
    // Signing in again, in another tab, changes the token.
    const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
    if (token) body.set("csrfmiddlewaretoken", (hidden("csrfmiddlewaretoken").value = token));
    return fetch(address, { method: "POST", body, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT) });
  }

  // Acts after a pause in typing, and now and then for someone who never pauses.
  function whenTyped(act) {
    let pause, longest;
    const now = () => {
      clearTimeout(pause);
      clearTimeout(longest);
      longest = null;
      act();
    };
    for (const type of ["input", "focusout"]) {
      form.addEventListener(type, () => {
        clearTimeout(pause);
        pause = setTimeout(now, PAUSE);
        longest ??= setTimeout(now, LONGEST_WAIT);
      });
    }
  }

  function saveDrafts(status) {
    const typed = () =>
      JSON.stringify([...new FormData(form)].filter(([name]) => !BOOKKEEPING.includes(name)));
    const say = (text, failed = false) => {
      status.textContent = text;
      status.classList.toggle("failed", failed);
    };
    // By this name the server knows which draft the page made, and which saves were its own.
    const nameTab = () => (hidden("tab").value = crypto.getRandomValues(new Uint32Array(4)).join("-"));

    let answered = typed(); // What the server last had a say on.
    let allKept = !document.querySelector("main [role=alert]");
    let held = "held" in status.dataset; // Only the person can settle a conflict.
    let busy = false;
    let sending = false;
    let count = 0;
    let retry;

    async function save() {
      const text = typed();
      if (held || busy || sending || text === answered) return;
      busy = true;
      clearTimeout(retry);
      try {
        const body = new URLSearchParams(new FormData(form));
        body.set("autosave", ++count);
        const response = await post(location.pathname, body);
        const answer = await read(response);
        if (sending) return;
        answered = text;
        allKept = response.ok && answer.whole;
        held = [404, 409].includes(response.status);
        if (response.ok) becomeDraft(answer);
        say(answer.message, !allKept);
        retry = setTimeout(save, PAUSE);
      } catch {
        // It may have been saved all the same, so even the earlier text must be sent again.
        answered = null;
        say("Not saved: the server is busy or out of reach, or you were signed out. Trying again.", true);
        retry = setTimeout(save, RETRY);
      } finally {
        busy = false;
      }
    }

    function read(response) {
      if (response.status !== 404) return response.json();
      return { message: "Not saved: this draft is gone. Copy your text into a new report." };
    }

    function becomeDraft(answer) {
      history.replaceState(null, "", answer.address);
      hidden("version").value = answer.version;
      Object.assign(document.getElementById("discard"), { href: answer.discard, hidden: false });
    }

    nameTab();
    if (status.dataset.address) history.replaceState(null, "", status.dataset.address);
    form.querySelector(".buttons").after(status);
    status.hidden = false;
    if (held) say("Saving as you type is paused until you send this form.");
    whenTyped(save);
    document.addEventListener("visibilitychange", save);
    form.addEventListener("submit", () => (sending = true));
    form.addEventListener("input", () => (sending = false));
    window.addEventListener("pageshow", (event) => event.persisted && nameTab());
    delete form.dataset.guard;
    window.addEventListener("beforeunload", (event) => {
      if (sending || (allKept && typed() === answered)) return;
      save();
      event.preventDefault();
    });
  }

  function showSimilar(panel) {
    const list = panel.querySelector("div");
    const invitation = list.innerHTML;
    let asked;

    async function look() {
      const body = new URLSearchParams();
      for (const name of ["csrfmiddlewaretoken", "title", "description", "item"]) {
        body.set(name, form.elements.namedItem(name).value); // `elements.item` is a method.
      }
      const question = String(body);
      if (question === asked) return;
      asked = question;
      let html = invitation;
      if (body.get("title") || body.get("description")) {
        html = await post(panel.dataset.address, body)
          .then((response) => (response.ok ? response.text() : null))
          .catch(() => null);
      }
      if (question !== asked) return; // A newer question is on its way.
      if (html === null) asked = null;
      list.innerHTML = html ?? '<p class="quiet">They could not be looked up just now.</p>';
    }

    panel.hidden = false;
    whenTyped(look);
    look();
  }

  saveDrafts(document.getElementById("draft-status"));
  showSimilar(document.getElementById("similar"));
})();
