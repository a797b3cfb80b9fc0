// Makes a combobox of each long choice. See praca/web/pickers.py for what it posts.
"use strict";

(() => {
  const PAUSE = 120;
  const TIMEOUT = 15000;
  const MOST_OFFERED = 30;

  function make(tag, properties = {}, attributes = {}) {
    const element = Object.assign(document.createElement(tag), properties);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  }

  // Each kind of field keeps its value in its own way. `set(null)` means that the text is not a choice.
  function byId(picker, box) {
    const [value, shown] = picker.querySelectorAll("[type=hidden]");
    // An address that is to be shared needs only the value.
    box.form?.addEventListener("formdata", ({ formData }) => {
      if (box.form?.getAttribute("method") === "post" || box.value !== shown.value) return;
      for (const each of [box, shown]) formData.delete(each.name);
    });
    return {
      control: value,
      settled: () => box.value === shown.value,
      has: (option) => option.value === value.value,
      set: (option) => ([value.value, shown.value] = option?.value ? [option.value, option.label] : ["", ""]),
    };
  }

  function byKey(picker, box) {
    const value = picker.appendChild(make("input", { type: "hidden", name: box.name, value: box.value }));
    let label = box.value === box.defaultValue ? box.dataset.label : "";
    box.removeAttribute("name");
    box.value = label || box.value;
    return {
      control: value,
      settled: () => box.value === label,
      has: (option) => option.value === value.value,
      set: (option) => ([value.value, label] = option ? [option.value, box.value] : [box.value.trim(), ""]),
    };
  }

  function byTicks(picker, box) {
    const list = picker.querySelector(".picked");
    const tickOf = (option) => [...list.querySelectorAll("input")].find((tick) => tick.value === option.value);
    return {
      control: box,
      several: true,
      settled: () => !box.value,
      has: (option) => Boolean(tickOf(option)?.checked),
      set(option) {
        if (!option) return;
        const name = box.name.replace(/-text$/, "");
        const tick = tickOf(option) ?? make("input", { type: "checkbox", name, value: option.value });
        if (!tick.isConnected) list.appendChild(make("label")).append(tick, " ", option.label);
        tick.checked = !tick.checked;
      },
    };
  }

  // A select can post nothing but its options, so other text stops the form.
  function bySelect(select, box) {
    const label = () => (select.value ? select.selectedOptions[0].text : "");
    box.value = label();
    return {
      control: select,
      settled: () => box.value === label(),
      has: (option) => option.value === select.value,
      set(option) {
        select.value = option?.value ?? "";
        box.setCustomValidity(option || !box.value.trim() ? "" : "Choose from the list, or clear this box.");
      },
      find(text) {
        const words = text.toLowerCase().split(/\s+/);
        const found = [...select.options]
          .filter((each) => each.value && words.every((word) => each.text.toLowerCase().includes(word)))
          .map((each) => ({ value: each.value, label: each.text, whole: each.text.toLowerCase() === text.toLowerCase() }));
        return { options: found.slice(0, MOST_OFFERED), more: Math.max(found.length - MOST_OFFERED, 0) };
      },
    };
  }

  class RecordPicker extends HTMLElement {
    connectedCallback() {
      if (this.box) return;
      const box = (this.box = this.querySelector("input[type=text]"));
      const select = this.querySelector("select");
      if (select) this.kind = bySelect(select, box);
      else if (this.querySelector(".picked")) this.kind = byTicks(this, box);
      else this.kind = ("label" in box.dataset ? byKey : byId)(this, box);

      const name = box.labels[0]?.textContent ?? box.getAttribute("aria-label");
      this.list = make("ul", { id: `${box.id}_choices`, tabIndex: -1 }, { role: "listbox", "aria-label": `Choices of ${name}` });
      if (this.kind.several) this.list.setAttribute("aria-multiselectable", "true");
      this.foot = make("p");
      this.popup = make("div", { className: "offered", hidden: true });
      this.popup.append(this.list, this.foot);
      this.status = make("span", { className: "announced" }, { role: "status" });
      this.note = make("p", { className: "unpicked", hidden: true }, { role: "status" });
      box.after(this.popup, this.status, this.note);
      this.options = [];

      const aria = { role: "combobox", "aria-autocomplete": "list", "aria-expanded": "false", "aria-controls": this.list.id };
      for (const [key, value] of Object.entries(aria)) box.setAttribute(key, value);
      Object.assign(box, { autocomplete: "off", autocapitalize: "off", spellcheck: false });
      box.placeholder = this.dataset.blank ?? (this.kind.several ? "Add…" : "Choose…");

      box.addEventListener("input", (event) => event.detail?.picked || this.typed());
      box.addEventListener("click", () => this.popup.hidden && this.browse());
      box.addEventListener("keydown", (event) => this.pressed(event));
      box.addEventListener("blur", () => this.left());
      // The focus stays in the box, and with it a phone's keyboard.
      this.popup.addEventListener("mousedown", (event) => event.preventDefault());
      this.list.addEventListener("click", ({ target }) => {
        const option = this.options[[...this.list.children].indexOf(target)];
        if (option) this.pick(option);
      });
    }

    // Also for other scripts. An option is { value, label }.
    choose(option) {
      this.box.value = this.kind.several || !option.value ? "" : option.label;
      this.chosen = option;
      this.kind.set(option);
      this.note.hidden = true;
      for (const type of ["input", "change"]) {
        this.kind.control.dispatchEvent(new CustomEvent(type, { bubbles: true, detail: { picked: true } }));
      }
    }

    pick(option) {
      const browsing = this.kind.several && !this.box.value;
      this.choose(option);
      if (browsing) this.markChosen();
      else this.close();
    }

    typed() {
      this.chosen = null;
      this.kind.set(null);
      this.activate(-1);
      clearTimeout(this.pause);
      this.pause = setTimeout(() => this.look(this.box.value.trim()), this.kind.find ? 0 : PAUSE);
      this.question = {}; // An answer that is on its way is to other text.
    }

    browse() {
      if (this.kind.settled()) this.box.select();
      this.look(this.kind.settled() ? "" : this.box.value.trim());
    }

    async look(text) {
      const question = (this.question = {});
      const answer = await (this.kind.find?.(text) ?? this.ask(text));
      if (question !== this.question) return;
      const blank = !text && answer && "blank" in this.dataset ? [{ value: "", label: this.dataset.blank }] : [];
      this.options = [...blank, ...(answer?.options ?? [])];
      this.list.replaceChildren(
        ...this.options.map(({ label }, n) => make("li", { id: `${this.list.id}_${n}`, textContent: label }, { role: "option" })),
      );
      this.markChosen();
      let foot = answer?.more ? `${answer.more.toLocaleString("en")} more. Type to narrow them.` : "";
      if (!this.options.length) foot = "Nothing matches.";
      if (!answer) foot = "The choices could not be fetched. Type the whole name, key or number.";
      this.foot.textContent = foot;
      this.status.textContent = this.options.length ? `${this.options.length} shown. ${foot}` : foot;
      this.list.hidden = !this.options.length;
      this.popup.hidden = false;
      this.note.hidden = true;
      this.box.setAttribute("aria-expanded", String(!this.list.hidden));
      this.activate(text && this.options.length ? 0 : -1);
      this.popup.scrollIntoView({ block: "nearest" });
    }

    ask(text) {
      const headers = { "X-Picker": this.box.id, "X-Picker-Text": encodeURIComponent(text.slice(0, 300).toWellFormed()) };
      if ("partial" in this.dataset) headers["HX-Request"] = "true";
      const options = { headers, cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(TIMEOUT) };
      return fetch(this.dataset.address, options)
        .then((response) => response.json())
        .then((answer) => (answer.options ? answer : null))
        .catch(() => null);
    }

    markChosen() {
      this.options.forEach((option, n) => this.list.children[n].setAttribute("aria-selected", this.kind.has(option)));
    }

    activate(index) {
      this.active = index;
      [...this.list.children].forEach((row, n) => row.classList.toggle("active", n === index));
      const row = this.list.children[index];
      if (row) this.box.setAttribute("aria-activedescendant", row.id);
      else this.box.removeAttribute("aria-activedescendant");
      row?.scrollIntoView({ block: "nearest" });
    }

    pressed(event) {
      const open = !this.popup.hidden;
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.isComposing) return;
      if (step && !open) this.browse();
      else if (step) this.activate(Math.max(0, Math.min(this.active + step, this.options.length - 1)));
      else if (event.key === "Escape" && open) this.close();
      else if (event.key === "Enter") this.entered();
      else return;
      event.preventDefault();
      event.stopPropagation();
    }

    // It never sends the form. A scanner's Enter comes before the choices do, so it waits for them.
    async entered() {
      if (!this.popup.hidden && this.active >= 0) return this.pick(this.options[this.active]);
      const text = this.box.value;
      if (this.kind.settled() || !text.trim()) return this.close();
      clearTimeout(this.pause);
      await this.look(text.trim());
      const whole = this.options.filter((option) => option.whole);
      if (this.box.value === text && whole.length === 1) this.pick(whole[0]);
    }

    close() {
      clearTimeout(this.pause);
      this.question = {};
      this.popup.hidden = true;
      this.box.setAttribute("aria-expanded", "false");
      this.activate(-1);
    }

    left() {
      const current = !this.popup.hidden && this.active >= 0;
      const whole = current && !this.kind.settled() ? this.options.filter((option) => option.whole) : [];
      this.close();
      if (whole.length === 1 && !this.kind.has(whole[0])) this.choose(whole[0]);
      if (!this.box.value.trim() && !this.kind.several && this.chosen === null) this.choose({ value: "" });
      this.note.hidden = this.kind.settled();
      this.note.textContent = this.note.hidden ? "" : "Not chosen yet";
    }
  }
  customElements.define("record-picker", RecordPicker);

  // Choices that are not records, such as failure modes, come with the page.
  function wrapLongSelects(within) {
    for (const select of within.querySelectorAll("select[data-search-from]:not([hidden])")) {
      if (select.length < Number(select.dataset.searchFrom)) continue;
      const picker = make("record-picker");
      const box = make("input", { type: "text", id: select.id });
      for (const name of ["aria-label", "aria-describedby", "aria-invalid"]) {
        if (select.hasAttribute(name)) box.setAttribute(name, select.getAttribute(name));
      }
      if (!select.options[0].value) picker.dataset.blank = select.options[0].text;
      const place = select.parentNode.insertBefore(make("span"), select);
      select.removeAttribute("id");
      select.hidden = true;
      picker.append(box, select);
      place.replaceWith(picker);
    }
  }
  wrapLongSelects(document);
  document.addEventListener("htmx:load", ({ target }) => wrapLongSelects(target));

  // Choosing a unit fills in its item, unless the person has chosen one. So does the server.
  document.addEventListener("change", ({ target, detail }) => {
    const picker = target.closest("record-picker");
    const unit = (picker?.box ?? target).dataset;
    if (!unit.root || (picker && !detail?.picked)) return;
    const item = target.form.elements.namedItem("item");
    if (![unit.root, unit.filled].includes(item.value)) return;
    const chosen = picker?.chosen ?? target.selectedOptions[0].dataset;
    const option = { value: String(chosen.item ?? unit.root), label: chosen.named ?? unit.rootNamed };
    unit.filled = option.value;
    if (item.closest("record-picker")) item.closest("record-picker").choose(option);
    else item.value = option.value;
  });
})();
