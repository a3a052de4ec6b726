// Adds a row to a formset from its empty form.
document.addEventListener("click", (event) => {
  const prefix = event.target.dataset.addRow;
  if (!prefix) return;
  const total = document.getElementById(`id_${prefix}-TOTAL_FORMS`);
  const template = document.getElementById(`${prefix}-empty`);
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value++));
  template.previousElementSibling.querySelector("input").focus();
});

// A second click while the page is still loading would send the form twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (Date.now() - (form.dataset.sent || 0) < 3000) event.preventDefault();
  else form.dataset.sent = Date.now();
});

// Refreshing a page must not take the keyboard away from someone who is using it.
document.addEventListener("htmx:beforeRequest", (event) => {
  const busy = document.activeElement.closest("main form, main a, main .scroll, main summary");
  if (busy && "poll" in event.detail.elt.dataset) event.preventDefault();
});

// Selecting rows of a list. A hidden field holds the ticked rows of its other pages.
const rowBoxes = () => [...document.querySelectorAll('.tick input[form="selection"]')];
const idsIn = (text) => (text ? text.split(",") : []);
const matchingIds = () => idsIn(document.getElementById("select-matching").dataset.ids);
const CARRIED = `selection ${location.pathname}`;
let lastTicked = null;

function selectedIds() {
  const ticked = rowBoxes().filter((box) => box.checked);
  return [...idsIn(document.getElementById("selected-elsewhere").value), ...ticked.map((box) => box.value)];
}

function showSelection(ids) {
  const wanted = new Set(ids);
  const boxes = rowBoxes();
  const here = new Set(boxes.map((box) => box.value));
  const elsewhere = matchingIds().filter((id) => wanted.has(id) && !here.has(id));
  for (const box of boxes) box.checked = wanted.has(box.value);
  const ticked = boxes.filter((box) => box.checked).length;
  const count = ticked + elsewhere.length;
  showShare(document.getElementById("select-page"), ticked, boxes.length);
  showShare(document.getElementById("select-matching"), count, matchingIds().length);
  document.getElementById("selected-elsewhere").value = elsewhere.join(",");
  const unseen = elsewhere.length ? `, ${elsewhere.length.toLocaleString("en")} of them on other pages` : "";
  document.getElementById("selected-count").value = `${count.toLocaleString("en")} selected${unseen}`;
}

function showShare(box, some, all) {
  box.checked = some === all;
  box.indeterminate = some > 0 && some < all;
}

document.addEventListener("click", (event) => {
  const box = event.target;
  if (!document.getElementById("selection")) return;
  // Only turning the page or sorting carries the ticks, so that old ones never come back unasked.
  if (box.matches(".listing nav a, .listing thead a")) sessionStorage.setItem(CARRIED, selectedIds().join(","));
  if (box.id === "select-matching") showSelection(box.checked ? matchingIds() : []);
  if (!box.matches(".tick input")) return;
  const boxes = rowBoxes();
  const index = boxes.indexOf(box);
  let others = [];
  if (index < 0) others = boxes;
  else if (event.shiftKey && lastTicked !== null) {
    others = boxes.slice(Math.min(index, lastTicked), Math.max(index, lastTicked) + 1);
  }
  for (const other of others) other.checked = box.checked;
  lastTicked = index < 0 ? null : index;
  showSelection(selectedIds());
});

window.addEventListener("pageshow", () => {
  if (!document.getElementById("selection")) return;
  const carried = sessionStorage.getItem(CARRIED);
  sessionStorage.removeItem(CARRIED);
  showSelection(carried === null ? selectedIds() : idsIn(carried));
});

// A swap that removes the focused element would send the keyboard back to the top of the page.
// The focus goes to the element's counterpart in the new content, or else to the content's start.
(() => {
  const likes = (element) =>
    [...document.querySelectorAll(`main ${element.tagName}`)].filter(
      (other) => ["href", "name", "class"].every((a) => other.getAttribute(a) === element.getAttribute(a)),
    );
  let focused, place;
  document.addEventListener("htmx:beforeSwap", () => {
    focused = document.activeElement;
    place = likes(focused).indexOf(focused);
  });
  document.addEventListener("htmx:afterSettle", () => {
    if (focused && !focused.isConnected && document.activeElement === document.body) {
      likes(focused)[place]?.focus({ preventScroll: true });
      if (document.activeElement === document.body) document.getElementById("page").focus({ preventScroll: true });
    }
  });
})();
