// Show the pre-drawn frame that an explorer's range inputs select.
document.addEventListener("input", (event) => {
  const explorer = event.target.closest(".explorer");
  if (!explorer) return;
  const inputs = [...explorer.querySelectorAll("input")];
  for (const input of inputs) {
    const label = input.dataset.labels.split("|")[input.value];
    input.nextElementSibling.value = label;
    input.setAttribute("aria-valuetext", label);
  }
  const wanted = inputs.map((input) => input.value).join(",");
  for (const frame of explorer.querySelectorAll("img")) {
    frame.hidden = frame.dataset.frame !== wanted;
  }
});
