// A link may lead into a part that is folded, even to the place that the address already names.
function unfold(hash) {
  const target = document.getElementById(hash.slice(1));
  const folded = [];
  for (let part = target; part; part = part.parentElement) if (part.matches("details:not([open])")) folded.push(part);
  for (const part of folded) part.open = true;
  if (folded.length) target.scrollIntoView();
}
addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (link) unfold(link.hash);
});
addEventListener("hashchange", () => unfold(location.hash));
unfold(location.hash);
