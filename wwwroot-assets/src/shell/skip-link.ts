// A link to "#content" would be resolved against the page's base, and so lead to the dashboard.
document.addEventListener("click", (event) => {
  if ((event.target as Element).closest(".skip-link")) document.querySelector("main")?.focus();
});
