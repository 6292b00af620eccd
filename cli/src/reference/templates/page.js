"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const filter = document.getElementById("filter");
const batch = Number(document.body.dataset.batch);

// Made at the first key press, so that a large page opens without it.
let index;
function buildIndex() {
  const textOf = elements => elements.map(element => element.textContent).join(" ").toLowerCase();
  const links = new Map(all("nav a").map(link => [link.hash.slice(1), link.parentElement]));
  const tables = new Map(all(".list, .leds").map(table => [table.parentElement, table]));
  const article = element => {
    // The rows of a table are filtered one by one, so their text is not the article's.
    const table = tables.get(element);
    return {
      element,
      link: links.get(element.id),
      text: textOf(table ? [...element.children].filter(child => child !== table && !child.matches(".more")) : [element]),
      rows: table ? all(":is(.list, .places) tbody tr", table).map(row => ({ element: row, text: textOf([row]) })) : [],
      leds: table ? all(".grid button", table) : [],
    };
  };
  return all("section").map(element => ({
    element,
    link: links.get(element.id),
    articles: [...element.children].filter(child => child.localName === "article").map(article),
  }));
}

function show({ element, link }, isShown) {
  if (element.hidden === isShown) element.hidden = !isShown;
  if (link) link.hidden = !isShown;
  return isShown;
}

// Holds back all but the first batch of what the filter lets through.
function startBatches(shown, parent) {
  const more = parent.element.lastElementChild;
  if (!more.matches(".more")) return;
  shown.forEach(({ element }, i) => element.classList.toggle("later", i >= batch));
  more.hidden = shown.length <= batch;
}

// `1Eh`, as a datasheet prints it, also finds `0x1E`.
const spellings = word => (/^[0-9a-f]{2,}h$/.test(word) ? [word, `0x${word.slice(0, -1)}`] : [word]);

function applyFilter() {
  index ??= buildIndex();
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean).map(spellings);
  const lacking = (words, text) => words.filter(word => !word.some(form => text.includes(form)));
  let count = 0;
  for (const section of index) {
    const shown = section.articles.filter(article => {
      const rest = lacking(words, article.text);
      const rows = article.rows.filter(row => show(row, lacking(rest, row.text).length === 0));
      if (rows.length) startBatches(rows, article);
      article.leds.forEach((led, i) => (led.style.opacity = article.rows[i].element.hidden ? 0.3 : ""));
      if (article.leds.length) article.element.querySelector("details").open = rest.length > 0;
      return show(article, rest.length === 0 || rows.length > 0);
    });
    show(section, shown.length > 0);
    startBatches(shown, section);
    count += shown.length;
  }
  document.getElementById("count").value = words.length ? `${count} found` : "";
}

filter.addEventListener("input", () => {
  applyFilter();
  scrollTo(0, 0);
});
addEventListener("keydown", event => {
  if (event.key === "/" && event.target !== filter) {
    event.preventDefault();
    filter.select();
  }
});
for (const more of all(".more")) {
  more.addEventListener("click", () => {
    const waiting = all(".later:not([hidden])", more.parentElement);
    waiting.slice(0, batch).forEach(element => element.classList.remove("later"));
    more.hidden = waiting.length <= batch;
  });
}

// A link must lead somewhere, even if its target is filtered out or held back.
function reveal(hash) {
  const target = hash && document.getElementById(hash.slice(1));
  if (!target || target.offsetParent) return;
  if (target.closest("[hidden]")) {
    filter.value = "";
    applyFilter();
  }
  target.classList.remove("later");
  target.scrollIntoView();
}
addEventListener("click", event => reveal(event.target.closest("a")?.hash ?? ""));
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);

// The grid shows one column of the table of places, and the chosen LED one row of it.
for (const root of all(".leds")) {
  const [planes, leds, rows] = [".planes button", ".grid button", ".places tbody tr"].map(selector => all(selector, root));
  const press = (buttons, chosen) => buttons.forEach(button => button.setAttribute("aria-pressed", button === chosen));
  const copy = cell => [...cell.children].flatMap(child => [child.cloneNode(true), " "]);
  const element = (name, ...content) => {
    const made = document.createElement(name);
    made.append(...content);
    return made;
  };
  planes.forEach((button, plane) => button.addEventListener("click", () => {
    press(planes, button);
    leds.forEach((led, i) => led.replaceChildren(led.firstChild, ...copy(rows[i].cells[plane + 1])));
  }));
  leds.forEach((button, led) => button.addEventListener("click", () => {
    press(leds, button);
    root.querySelector(".chosen").replaceChildren(
      element("dt", "LED"),
      element("dd", button.firstChild.cloneNode(true)),
      ...planes.flatMap((plane, i) => [element("dt", plane.textContent), element("dd", ...copy(rows[led].cells[i + 1]))]),
    );
  }));
}
