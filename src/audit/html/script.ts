/** Runs in the browser. Every page can be read without it. */
export const SCRIPT = `
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function narrow(finder) {
  const wanted = finder.querySelector('input').value.trim().toLowerCase();
  const section = finder.closest('section');
  const items = all('[data-find]', section);
  for (const item of items) item.hidden = !item.dataset.find.toLowerCase().includes(wanted);
  const shown = items.filter((item) => !item.hidden);
  if (wanted) for (const more of all('.more', section)) more.open = true;
  for (const summary of all('.more > summary', section)) summary.hidden = Boolean(wanted);
  finder.querySelector('output').textContent = wanted ? shown.length + ' of ' + items.length : '';
}
for (const finder of all('.finder')) {
  finder.hidden = false;
  finder.addEventListener('input', () => narrow(finder));
}

for (const button of all('#unfold')) {
  button.hidden = false;
  button.addEventListener('click', () => {
    const open = button.getAttribute('aria-pressed') !== 'true';
    button.setAttribute('aria-pressed', open);
    for (const details of all('details')) details.open = open;
  });
}
addEventListener('beforeprint', () => all('.more:not([open])').forEach((more) => {
  more.open = true;
  addEventListener('afterprint', () => (more.open = false), { once: true });
}));

const follow = document.getElementById('follow');
const served = new Map(all('[data-live]').map((region) => [region.id, region.innerHTML]));

function replace(region, markup) {
  if (markup === undefined || markup === served.get(region.id)) return;
  const focused = region.contains(document.activeElement) && document.activeElement.getAttribute('href');
  served.set(region.id, markup);
  region.innerHTML = markup;
  if (focused) all('a', region).find((a) => a.getAttribute('href') === focused)?.focus({ preventScroll: true });
  all('.finder').forEach(narrow);
}

async function refresh() {
  if (follow.checked && !document.hidden) {
    const response = await fetch(location.href).catch(() => undefined);
    const text = response?.ok ? await response.text().catch(() => '') : '';
    document.getElementById('stale').hidden = text !== '';
    const page = new DOMParser().parseFromString(text, 'text/html');
    for (const region of all('[data-live]')) replace(region, page.getElementById(region.id)?.innerHTML);
  }
  setTimeout(refresh, 1000);
}
if (follow) setTimeout(refresh, 1000);
`;
