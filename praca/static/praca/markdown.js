// For a long text that may be Markdown: the preview, and pasting pictures or a spreadsheet's cells.
"use strict";

{
  const toolsOf = (area) => area.matches?.("textarea") && area.parentElement.querySelector(".markdown-tools");

  function post(address, form, values) {
    const body = new FormData();
    body.set("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
    for (const [name, value] of Object.entries(values)) body.set(name, value);
    return fetch(address, { method: "POST", body });
  }

  function insert(area, text) {
    area.setRangeText(text, area.selectionStart, area.selectionEnd, "end");
    area.dispatchEvent(new Event("input", { bubbles: true }));
  }

  async function preview(button) {
    const tools = button.parentElement;
    const area = tools.parentElement.querySelector("textarea");
    const pane = tools.querySelector(".preview-of-text");
    button.ariaPressed = pane.hidden;
    if ((pane.hidden = !pane.hidden)) return;
    const markdown = tools.querySelector("input").checked ? "text" : "";
    const answer = await post(tools.dataset.preview, area.form, { text: area.value, markdown }).catch(() => null);
    if (answer?.ok && !answer.redirected) pane.innerHTML = await answer.text();
    else pane.textContent = "There is no preview: the server did not answer, or you were signed out.";
    area.form.addEventListener("input", () => pane.hidden || preview(button), { once: true });
  }

  // A spreadsheet copies cells as lines with tabs. One with a line break inside comes in quotes.
  function asTable(text) {
    const rows = text.replace(/(\r?\n)+$/, "").split(/\r?\n/).map((line) => line.split("\t"));
    const even = rows.length > 1 && rows[0].length > 1 && rows.every((row) => row.length === rows[0].length);
    if (!even || rows.every((row) => !row[0])) return "";
    rows.splice(1, 0, rows[0].map(() => "---"));
    return `\n\n${rows.map((row) => `| ${row.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`).join("")}\n`;
  }

  async function attach(file, tools, form) {
    const chooser = form.querySelector("input[type=file]");
    if (chooser) {
      const files = new DataTransfer();
      for (const each of [...chooser.files, file]) files.items.add(each);
      chooser.files = files.files;
      return chooser.dispatchEvent(new Event("change", { bubbles: true }));
    }
    if (!tools.dataset.upload) throw new Error("Submit the report first.");
    const seen = form.elements.version;
    const version = seen?.value ?? document.querySelector("[data-version]")?.dataset.version;
    const answer = await post(tools.dataset.upload, form, { version, file });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const now = answer.redirected && page.querySelector("[data-version]")?.dataset.version;
    if (!now) {
      const why = [".errorlist", "[role=alert] p", "main p", "body"].map((place) => page.querySelector(place));
      throw new Error(why.find(Boolean).textContent);
    }
    // The picture was the only change, so this form is still up to date.
    if (seen && Number(now) === Number(version) + 1) seen.value = now;
  }

  async function addPictures(area, tools, pictures) {
    const status = tools.querySelector("[role=status]");
    for (const picture of pictures) {
      // Text names a picture by its file, and every pasted one arrives as image.png.
      const id = crypto.getRandomValues(new Uint32Array(1))[0].toString(36);
      const name = `picture-${id}.${picture.type.split("/")[1]}`;
      Object.assign(status, { textContent: "Attaching the picture…", className: "" });
      try {
        await attach(new File([picture], name, { type: picture.type }), tools, area.form);
      } catch (error) {
        return Object.assign(status, { textContent: `The picture was not attached. ${error.message}`, className: "errorlist" });
      }
      insert(area, `\n![](${name})\n`);
      status.textContent = tools.querySelector("input").checked ? "" : "Tick Markdown to show the picture here.";
    }
  }

  document.addEventListener("click", (event) => {
    if (event.target.matches(".markdown-tools > button")) preview(event.target);
  });
  document.addEventListener("paste", (event) => {
    const area = event.target;
    const tools = toolsOf(area);
    if (!tools) return;
    const text = event.clipboardData.getData("text/plain");
    const table = tools.querySelector("input").checked && asTable(text);
    // A spreadsheet also offers a picture of its cells.
    const pictures = text ? [] : [...event.clipboardData.files].filter((file) => /^image\/(png|jpeg|gif|webp)$/.test(file.type));
    if (!table && !pictures.length) return;
    event.preventDefault();
    if (table) insert(area, table);
    addPictures(area, tools, pictures);
  });
}
