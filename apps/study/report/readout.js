"use strict";

/**
 * The grid as the figures show it: row by row from the bottom left.
 * @typedef {{size: number, fields: {label: string, unit: string, decimals: number, values: number[]}[], verdicts: number[]}} Grid
 */

/** @type {Grid} */
const grid = JSON.parse(String(/** @type {HTMLElement} */ (document.getElementById("grid")).textContent));
const readout = /** @type {HTMLElement} */ (document.getElementById("readout"));
const verdicts = ["not sweet", "sweet, but not enveloped", "enveloped", "outside the audience"];

/**
 * The grid point under the pointer, or -1 beside the axes.
 * @param {HTMLImageElement} image
 * @param {PointerEvent} event
 * @returns {number}
 */
function pointAt(image, event) {
  const [left, top, width, height] = String(image.dataset.box).split(" ").map(Number);
  const frame = image.getBoundingClientRect();
  const across = ((event.clientX - frame.left) / frame.width - left) / width;
  const up = 1 - ((event.clientY - frame.top) / frame.height - top) / height;
  if (across < 0 || across > 1 || up < 0 || up > 1) return -1;
  return Math.round(up * (grid.size - 1)) * grid.size + Math.round(across * (grid.size - 1));
}

/**
 * @param {HTMLImageElement} image
 * @param {PointerEvent} event
 * @returns {void}
 */
function show(image, event) {
  const point = pointAt(image, event);
  readout.hidden = point < 0;
  if (point < 0) return;
  const lines = grid.fields.map((field) => `${field.label} ${field.values[point].toFixed(field.decimals)}${field.unit}`);
  readout.textContent = [verdicts[grid.verdicts[point]], ...lines].join("\n");
  const gap = 16;
  const fitsRight = event.clientX + gap + readout.offsetWidth < window.innerWidth;
  readout.style.left = `${fitsRight ? event.clientX + gap : event.clientX - gap - readout.offsetWidth}px`;
  readout.style.top = `${Math.min(event.clientY + gap, window.innerHeight - readout.offsetHeight)}px`;
}

for (const image of Array.from(document.images).filter((one) => one.dataset.box)) {
  image.addEventListener("pointermove", (event) => show(image, event));
  image.addEventListener("pointerdown", (event) => show(image, event));
  image.addEventListener("pointerleave", () => (readout.hidden = true));
}
