// What is wider than a phone: a picture can be enlarged, a formula or a table shrinks a little,
// a line of code wraps, and whatever still scrolls sideways says so.
(() => {
  // Below this share of a picture's own width, its labels are hard to read.
  const LEGIBLE = 0.7;
  // A formula or a table shrinks to no less than this share of its size: letters of 11 pixels.
  const SMALLEST = 0.8;
  const SCROLLING = ".still, .table-wrapper, .math-wrapper, .output.text_html, .cell_output pre";

  function element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  function whenResized(parts, update) {
    const observer = new ResizeObserver(() => requestAnimationFrame(update));
    for (const part of parts) observer.observe(part);
  }

  function offerToEnlarge(frame) {
    const image = frame.querySelector("img");
    const button = element("button", "enlarge", "Enlarge the picture");
    button.type = "button";
    button.hidden = true;
    frame.after(button);

    // `share` says how far across the picture the point is that should stay in view.
    function toggle(share) {
      const enlarged = frame.classList.toggle("enlarged");
      button.textContent = enlarged ? "Show the whole picture" : "Enlarge the picture";
      frame.scrollLeft = share * frame.scrollWidth - frame.clientWidth / 2;
    }
    button.addEventListener("click", () => toggle(0));
    image.addEventListener("click", (event) => {
      if (!button.hidden) toggle(event.offsetX / image.clientWidth);
    });

    function update() {
      const width = Number(image.getAttribute("width")) || image.naturalWidth;
      const isSmall = frame.clientWidth < LEGIBLE * width;
      if (!isSmall && frame.classList.contains("enlarged")) toggle(0);
      button.hidden = !isSmall;
    }
    image.addEventListener("load", update);
    whenResized([frame], update);
  }

  function shrinkToFit(box) {
    const parts = box.querySelectorAll("table, mjx-container[display]");
    for (const part of parts) part.style.zoom = "";
    if (box.scrollWidth <= box.clientWidth) return;
    // Borders and letters are rounded to whole pixels, so leave a little room.
    const share = Math.max(SMALLEST, (0.98 * box.clientWidth) / box.scrollWidth);
    for (const part of parts) part.style.zoom = share;
  }

  function fitOrSayThatItScrolls(box) {
    const cue = element("div", "sideways", "Scroll sideways to see the rest →");
    cue.setAttribute("aria-hidden", "true");
    whenResized([box, ...box.children], () => {
      shrinkToFit(box);
      if (box.scrollWidth > box.clientWidth + 2) box.after(cue);
      else cue.remove();
    });
  }

  // book.css needs each line by itself. The highlighter closes its tags at the end of a line.
  function splitIntoLines(code) {
    const lines = [element("span", "code-line")];
    for (const node of [...code.childNodes]) {
      for (const part of node instanceof Text ? node.data.split(/(?<=\n)/) : [node]) {
        lines.at(-1).append(part);
        if (part.endsWith?.("\n")) lines.push(element("span", "code-line"));
      }
    }
    for (const line of lines) line.style.setProperty("--indent", `${line.textContent.search(/[^ ]|$/)}ch`);
    code.replaceChildren(...lines);
  }

  // The pictures in the text. book/pictures.py has framed those that cells draw.
  for (const image of document.querySelectorAll("article img[src*='_images/']:not(.still *)")) {
    const frame = element("div", "still");
    (image.closest("a.image-reference") ?? image).replaceWith(frame);
    frame.append(image);
  }
  document.querySelectorAll(".cell_input pre").forEach(splitIntoLines);
  document.querySelectorAll("article .still").forEach(offerToEnlarge);
  document.querySelectorAll(`article :is(${SCROLLING})`).forEach(fitOrSayThatItScrolls);
})();
