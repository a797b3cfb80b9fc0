// The files that were chosen, dropped or pasted on the filing page, until the draft has them.
"use strict";

class WaitingFiles {
  files = [];

  constructor(area, changed) {
    Object.assign(this, { area, changed });
    area.addEventListener("change", ({ target }) => {
      if (target.type !== "file") return;
      this.add([...target.files]);
      target.value = "";
    });
    const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
    for (const type of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(type, (event) => {
        if (!carriesFiles(event)) return;
        event.preventDefault();
        document.body.classList.toggle("dropping", type === "dragover");
        if (type === "drop") this.add([...event.dataTransfer.files]);
      });
    }
    // On the window, so that a long text has first taken a picture that was pasted into it.
    window.addEventListener("paste", ({ clipboardData, defaultPrevented }) => {
      if (!defaultPrevented && !clipboardData.getData("text/plain")) this.add([...clipboardData.files]);
    });
  }

  add(files) {
    if (!files.length) return;
    const most = Number(this.area.dataset.mostBytes);
    const fault = ({ name, size }) =>
      (!size && `“${name}” is empty.`) || (size > most && `“${name}” is over the limit of ${most / 2 ** 20} MB.`);
    this.complain(files.map(fault).filter(Boolean).join(" "));
    for (const file of files.filter((each) => !fault(each))) {
      this.files.push(file);
      this.area.querySelector("#waiting-files").append(this.tile(file));
    }
    this.changed();
  }

  remove(file) {
    const place = this.files.indexOf(file);
    if (place < 0) return;
    this.files.splice(place, 1);
    this.area.querySelector("#waiting-files").children[place].remove();
    this.changed();
  }

  complain(text) {
    this.area.querySelector(".errorlist").textContent = text;
  }

  tile(file) {
    const [tile, face, button] = ["li", "span", "button"].map((tag) => document.createElement(tag));
    face.textContent = file.name;
    Object.assign(button, { type: "button", textContent: "Remove", ariaLabel: `Remove ${file.name}` });
    button.addEventListener("click", () => this.remove(file));
    tile.append(face, button);
    // Drawn on a canvas, as the content security policy allows no picture from a blob's address.
    createImageBitmap(file, { resizeWidth: 176 }).then(
      (picture) => {
        const canvas = Object.assign(document.createElement("canvas"), { width: picture.width, height: picture.height });
        canvas.getContext("2d").drawImage(picture, 0, 0);
        Object.assign(canvas, { role: "img", ariaLabel: `Not sent yet: ${file.name}` });
        face.replaceWith(canvas);
      },
      () => {},
    );
    return tile;
  }
}
