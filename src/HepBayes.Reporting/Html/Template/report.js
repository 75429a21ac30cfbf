"use strict";

const filter = document.querySelector(".filter");
if (filter) {
  const list = document.querySelector(".quantities");
  const apply = () => {
    const words = filter.elements.text.value.toLowerCase().split(/\s+/);
    const kind = filter.elements.kind.value;
    let shown = 0;
    for (const item of list.children) {
      const text = item.querySelector(".words").textContent.toLowerCase();
      item.hidden = !words.every(word => text.includes(word)) || (kind !== "" && item.dataset.kind !== kind);
      shown += item.hidden ? 0 : 1;
    }
    list.dataset.only = filter.elements.plot.value;
    filter.querySelector("output").value = `${shown} of ${list.children.length} shown`;
  };
  filter.addEventListener("input", apply);
  filter.addEventListener("submit", event => event.preventDefault());
  filter.hidden = false;
  apply();
}

// A tap shows a figure that a narrow screen has shrunk at its full size, to be scrolled.
for (const picture of document.querySelectorAll("figure img, figure svg")) {
  picture.addEventListener("click", () => picture.classList.toggle("full-size"));
}
