// Lists whose rows can be ticked: all at once, or by scanning their labels. Listeners are on the
// document because htmx replaces the rows as someone searches.
const boxesIn = (scope) => [...scope.querySelectorAll("input[type=checkbox][name]")];

const enableButtons = () => {
  for (const form of document.querySelectorAll("[data-ticks]")) {
    const boxes = boxesIn(form);
    if (boxes.length === 1 && form.closest("[data-only]")) boxes[0].checked = true;
    const none = !boxes.some((box) => box.checked);
    for (const button of form.querySelectorAll(".bulk button")) button.disabled = none;
  }
};

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-tick-all]")) {
    for (const box of boxesIn(target.closest("[data-tick-scope], form"))) box.checked = target.checked;
  }
  enableButtons();
});

document.addEventListener("keydown", (event) => {
  const field = event.target;
  if (event.key !== "Enter" || !field.matches("[data-scan]")) return;
  event.preventDefault();
  const code = ` ${field.value.trim().split("?s=").at(-1).toUpperCase()} `;
  const box = boxesIn(field.form).find((each) => ` ${each.dataset.codes.toUpperCase()} `.includes(code));
  field.setAttribute("aria-invalid", !box);
  if (box && code.trim()) {
    box.checked = true;
    field.value = "";
  }
  field.select();
  enableButtons();
});

document.addEventListener("htmx:afterSwap", enableButtons);
addEventListener("pageshow", enableButtons);
