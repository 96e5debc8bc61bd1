"use strict";

function setUpSlider(slider) {
  const [button, input, output] = slider.children;
  const labels = input.dataset.labels.split("|");
  const frames = slider.parentElement.querySelectorAll("[data-frame]");
  let timer = null;

  function show() {
    output.textContent = labels[input.value];
    for (const element of frames) {
      element.toggleAttribute("hidden", element.dataset.frame !== input.value);
    }
  }
  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }
  function advance() {
    input.value = (input.valueAsNumber + 1) % labels.length;
    show();
    if (input.value === input.max) pause();
  }
  button.addEventListener("click", () => {
    if (timer !== null) return pause();
    timer = setInterval(advance, Math.max(60, Math.min(500, 6000 / labels.length)));
    button.textContent = "Pause";
    advance();
  });
  input.addEventListener("input", show);
  input.addEventListener("change", show);
  show();
}

// Of labels that would overlap, only the first is shown.
function sortOutLabels(map) {
  const labels = [...map.querySelectorAll(".ground span")];
  const boxes = labels.map((label) => label.getBoundingClientRect());
  const shown = [];
  boxes.forEach((box, number) => {
    const covered = shown.some(
      (other) =>
        box.left < other.right && other.left < box.right &&
        box.top < other.bottom && other.top < box.bottom,
    );
    labels[number].classList.toggle("covered", covered);
    if (!covered) shown.push(box);
  });
}

function setUpMap(map) {
  const zooms = [1, 2, 5, 10, 20];
  const [west, south, width, height] = map.dataset.extent.split(" ").map(Number);
  const view = map.querySelector(".window");
  const ground = map.querySelector(".ground");
  const scale = map.querySelector(".scale");
  const [closer, further] = map.querySelectorAll("button");
  let level = 0;

  function zoomTo(next) {
    const factor = zooms[next] / zooms[level];
    const left = (view.scrollLeft + view.clientWidth / 2) * factor - view.clientWidth / 2;
    const top = (view.scrollTop + view.clientHeight / 2) * factor - view.clientHeight / 2;
    level = next;
    ground.style.width = ground.style.height = `${100 * zooms[level]}%`;
    view.scrollTo(left, top);
    const metres = Number((scale.dataset.metres / zooms[level]).toPrecision(3));
    scale.lastChild.textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
    closer.disabled = level === zooms.length - 1;
    further.disabled = level === 0;
    map.classList.toggle("zoomed", level > 0);
    map.classList.toggle("crisp", ground.clientWidth > 2 * ground.querySelector("img").naturalWidth);
    sortOutLabels(map);
  }
  closer.addEventListener("click", () => zoomTo(level + 1));
  further.addEventListener("click", () => zoomTo(level - 1));
  view.addEventListener("pointermove", (event) => {
    if (event.buttons === 1) view.scrollBy(-event.movementX, -event.movementY);
    const box = ground.getBoundingClientRect();
    const decimals = Math.max(0, Math.ceil(3 - Math.log10(Math.min(width, height))));
    const x = west + (width * (event.clientX - box.left)) / box.width;
    const y = south + (height * (box.bottom - event.clientY)) / box.height;
    map.querySelector("output").textContent = `x ${x.toFixed(decimals)}, y ${y.toFixed(decimals)}`;
  });
  zoomTo(0);
}

document.querySelectorAll(".slider").forEach(setUpSlider);
window.addEventListener("load", () => document.querySelectorAll(".map").forEach(setUpMap));
