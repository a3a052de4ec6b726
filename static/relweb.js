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
  const busy = document.activeElement.closest("main form, main a, main .scroll");
  if (busy && "poll" in event.detail.elt.dataset) event.preventDefault();
});
