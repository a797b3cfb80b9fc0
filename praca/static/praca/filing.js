// The filing page saves its draft and looks for similar reports as you type. It works without this.
"use strict";

(() => {
  const PAUSE = 800;
  const LONGEST_WAIT = 5000;
  const RETRY = 5000;
  const TIMEOUT = 15000;
  const SLOWEST_BYTES_A_MS = 20;
  const BOOKKEEPING = ["csrfmiddlewaretoken", "key_of_form", "version", "tab", "untouched"];

  const form = document.getElementById("form");
  const hidden = (name) =>
    form.elements[name] ??
    form.appendChild(Object.assign(document.createElement("input"), { type: "hidden", name }));
  const randomName = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
  function post(address, body, timeout = TIMEOUT) {
    // Signing in again, in another tab, changes the token.
    const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
    if (token) body.set("csrfmiddlewaretoken", (hidden("csrfmiddlewaretoken").value = token));
    return fetch(address, { method: "POST", body, redirect: "manual", signal: AbortSignal.timeout(Math.ceil(timeout)) });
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

  // What the server does not have yet is kept on the device, and is put back after a reload.
  function saveDrafts(status) {
    const fields = () => [...new FormData(form)].filter(([name]) => name !== "file");
    const typed = () => JSON.stringify(fields().filter(([name]) => !BOOKKEEPING.includes(name)));
    const say = (text, failed = false) => {
      status.textContent = notSent ? `Not sent: press the button again once the draft is saved. ${text}` : text;
      status.classList.toggle("failed", failed);
    };
    // By this name the server knows which draft the page made, and which saves were its own.
    const nameTab = () => (hidden("tab").value = randomName());
    // Each open page has a slot of its own on the device, and takes over one that was left behind.
    const here = () => `${status.dataset.user} ${location.pathname} `;
    const key = (part) => `${here()}${slot} ${part}`;
    let slot = randomName();

    let answered = typed(); // What the server last had a say on.
    let allKept = !document.querySelector("main [role=alert]");
    let stored = allKept && new Map(fields()); // What the draft held when this page last knew.
    let held = "held" in status.dataset; // Only the person can settle a conflict.
    let onDevice = true;
    let notSent = false;
    let saving = null;
    let sending = false;
    let count = 0;
    let retry;

    const waiting = new WaitingFiles(document.getElementById("files"), () => (keepFiles(), setTimeout(save)));
    const unsaved = () => typed() !== answered || waiting.files.length > 0;
    const keep = async (part, value) => (onDevice = await deviceStore.set(key(part), value));
    const keepText = () => keep("text", typed() !== answered && { fields: fields(), count });
    const keepFiles = () => keep("files", waiting.files.length && waiting.files);

    // Resolves when the server has everything, or has failed to take it.
    function save() {
      return (saving ??= saveAll().finally(() => (saving = null)));
    }

    async function saveAll() {
      clearTimeout(retry);
      try {
        while (!held && !sending && unsaved()) await saveOnce();
      } catch {
        // It may have been saved all the same, so even the earlier text must be sent again.
        answered = null;
        await keepText();
        const kept = onDevice ? "It is kept on this device." : "Keep this page open.";
        say(`Not saved: the server is busy or out of reach, or you were signed out. ${kept} Trying again.`, true);
        retry = setTimeout(save, RETRY);
      }
    }

    // The text goes first, and then one file at a time.
    async function saveOnce() {
      const text = typed();
      const file = text === answered && waiting.files[0];
      const [sent, body] = [fields(), new FormData()];
      for (const [name, value] of sent) body.append(name, value);
      body.set("autosave", ++count);
      if (file) body.set("file", file);
      if (file) say(`Sending ${file.name}…`);
      keepText();
      const response = await post(location.pathname, body, TIMEOUT + (file ? file.size / SLOWEST_BYTES_A_MS : 0));
      const answer = await read(response, file);
      answered = text;
      allKept = response.ok && answer.whole;
      if (response.ok) stored = answer.whole && new Map(sent);
      held = [404, 409].includes(response.status);
      if (response.ok) becomeDraft(answer, body.has("remove_file") || file);
      if (file && !held) waiting.remove(file);
      if (file && !held && (answer.file_fault || !response.ok)) {
        waiting.complain(`“${file.name}” was not attached. ${answer.file_fault ?? answer.message}`);
      }
      if (!held) await keepText();
      say(answer.message, !allKept);
    }

    function read(response, file) {
      if (response.status === 404) return { message: "Not saved: this draft is gone. Copy your text into a new report." };
      return response.status === 413 && file ? { message: "The server takes no file this large." } : response.json();
    }

    function becomeDraft(answer, filesChanged) {
      if (location.pathname !== answer.address) {
        for (const part of ["text", "files"]) deviceStore.set(key(part));
        history.replaceState(null, "", answer.address);
        keepFiles();
      }
      hidden("version").value = answer.version;
      Object.assign(document.getElementById("discard"), { href: answer.discard, hidden: false });
      if (filesChanged) document.getElementById("saved-files").innerHTML = answer.files;
    }

    async function restore() {
      const left = [...new Set((await deviceStore.keys(here())).map((each) => each.split(" ").at(-2)))];
      const [text, files] = await Promise.all(["text", "files"].map((part) => deviceStore.get(`${here()}${left[0]} ${part}`)));
      // A page that shows a refusal has text of its own, and so does one that is being typed in.
      if (!left.length || !allKept || unsaved()) return;
      [slot] = left;
      if (left.length > 1) {
        const notice = Object.assign(document.createElement("p"), { className: "notice warning" });
        const link = Object.assign(document.createElement("a"), { href: location.pathname, textContent: "open the next" });
        notice.append(`This device holds ${left.length - 1} more that did not reach the server. Once this is saved, `, link, ".");
        form.before(notice);
      }
      if (text) {
        const values = (name) => text.fields.filter(([each]) => each === name).map(([, value]) => value);
        for (const name of ["tab", "version"]) hidden(name);
        for (const box of form.elements) {
          if (box.type === "checkbox") box.checked = values(box.name).includes(box.value);
          else if (values(box.name).length && box.name !== "csrfmiddlewaretoken") [box.value] = values(box.name);
        }
        count = text.count + 100; // Past any save that left as the page closed.
        form.dispatchEvent(new Event("input"));
      }
      waiting.add(files ?? []);
    }

    // The form is sent only once the draft has it all, so that a lost connection costs nothing.
    async function submit(event) {
      if (sending) return;
      event.preventDefault();
      await save();
      if (sending) return; // A second press of the button came first.
      if (!held && (unsaved() || !navigator.onLine)) {
        notSent = true;
        return say("The server is out of reach.", true);
      }
      const now = new Map(fields());
      const same = (name) => [name, `${name}-text`].every((each) => now.get(each) === stored.get(each));
      hidden("untouched").value = stored ? [...now.keys()].filter((name) => name !== "markdown" && same(name)).join(" ") : "";
      const rest = new DataTransfer();
      for (const file of waiting.files) rest.items.add(file);
      form.querySelector("input[type=file][multiple]").files = rest.files;
      await Promise.all(["text", "files"].map((part) => deviceStore.set(key(part))));
      sending = true;
      // A form cannot be sent again while its submit event is still being handled.
      setTimeout(() => form.requestSubmit(event.submitter));
    }

    nameTab();
    if (status.dataset.address) history.replaceState(null, "", status.dataset.address);
    form.querySelector(":scope > .buttons").append(status);
    status.hidden = false;
    if (held) say("Saving as you type is paused until you send this form.");
    whenTyped(save);
    document.addEventListener("visibilitychange", save);
    window.addEventListener("online", save);
    form.addEventListener("submit", submit);
    form.addEventListener("input", () => ((sending = false), keepText()));
    window.addEventListener("pageshow", (event) => event.persisted && (nameTab(), (sending = false)));
    delete form.dataset.guard;
    window.addEventListener("beforeunload", (event) => {
      if (sending || (allKept && !unsaved())) return;
      save();
      event.preventDefault();
    });
    restore();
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
