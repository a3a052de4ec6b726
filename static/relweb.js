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

// Selecting rows of a list. "Select all" sends every matching row but those unticked on this page.
const rowBoxes = () => [...document.querySelectorAll('.tick input[form="selection"]')];
let lastTicked = null;

function showSelection() {
  const matching = document.getElementById("select-matching");
  if (!matching) return;
  const boxes = rowBoxes();
  const unticked = new Set(boxes.filter((box) => !box.checked).map((box) => box.value));
  const ids = matching.dataset.ids.split(",").filter((id) => !unticked.has(id));
  const count = matching.checked ? ids.length : boxes.length - unticked.size;
  matching.value = ids.join(",");
  matching.indeterminate = matching.checked && unticked.size > 0;
  const page = document.getElementById("select-page");
  page.checked = unticked.size === 0;
  page.indeterminate = unticked.size > 0 && unticked.size < boxes.length;
  document.getElementById("selected-count").value = `${count.toLocaleString("en")} selected`;
}

document.addEventListener("click", (event) => {
  const box = event.target;
  if (!box.matches(".tick input, #select-matching")) return;
  const boxes = rowBoxes();
  const index = boxes.indexOf(box);
  let others = [];
  if (index < 0) others = boxes;
  else if (event.shiftKey && lastTicked !== null) {
    others = boxes.slice(Math.min(index, lastTicked), Math.max(index, lastTicked) + 1);
  }
  for (const other of others) other.checked = box.checked;
  // Otherwise the rows of other pages would stay selected, with no tick in sight.
  if (box.id === "select-page") document.getElementById("select-matching").checked = false;
  lastTicked = index < 0 ? null : index;
  showSelection();
});
window.addEventListener("pageshow", showSelection);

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
