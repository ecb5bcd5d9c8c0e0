"use strict";
// Pages read well without this script. It reveals the controls, and works them.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const one = (selector, within = document) => within.querySelector(selector);
for (const control of all("button[hidden], input[hidden]")) control.hidden = false;

const style = document.documentElement.style;
const remembered = (use) => {
  try {
    use(sessionStorage);
  } catch {
    // A sandboxed page has no storage, and follows the system's theme.
  }
};
remembered((storage) => (style.colorScheme = storage.getItem("headway-theme") ?? ""));
one("#theme").onclick = () => {
  const dark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = dark ? "light" : "dark";
  remembered((storage) => storage.setItem("headway-theme", style.colorScheme));
};

for (const button of all(".copy")) {
  button.onclick = async () => {
    const command = button.previousElementSibling;
    let copied = true;
    try {
      await navigator.clipboard.writeText(command.textContent);
    } catch {
      // Pages served over plain HTTP have no clipboard object.
      getSelection().selectAllChildren(command);
      copied = document.execCommand("copy");
    }
    button.textContent = copied ? "Copied" : "Selected";
    setTimeout(() => (button.textContent = "Copy"), 2000);
  };
}

for (const frame of all(".waveform")) {
  const mark = one(".mark", frame);
  if (mark && mark.getBoundingClientRect().right > frame.getBoundingClientRect().right) {
    frame.scrollLeft = mark.getBoundingClientRect().left - frame.getBoundingClientRect().left - frame.clientWidth / 2;
  }
}

for (const pane of all(".graph")) workGraph(pane);
if (one("#results")) workIndex(one("#results"));

function workGraph(pane) {
  const svg = one("svg", pane), frame = svg.parentElement, { width, height } = svg.viewBox.baseVal;
  let scale;
  const zoom = (to) => {
    scale = Math.min(Math.max(to, 0.05), 4);
    svg.setAttribute("width", width * scale);
    frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
  };
  const across = () => Math.min(1, (frame.clientWidth - 16) / width);
  if (across() < 0.7) pane.classList.add("wide");
  const whole = () => Math.min(across(), 620 / height);
  zoom(whole() > 0.75 ? whole() : Math.max(across(), 0.6));
  for (const button of all("[data-zoom]", pane)) {
    const factor = button.dataset.zoom;
    button.onclick = () => zoom(factor === "fit" ? whole() : scale * factor);
  }

  const nodes = all(".nodes > g", pane), rows = all("tbody tr", pane.parentElement);
  const reveal = (item) => {
    if (!item) return;
    const around = item.closest(".frame"), a = around.getBoundingClientRect(), b = item.getBoundingClientRect();
    if (b.top < a.top + 30 || b.bottom > a.bottom) around.scrollTop += b.top - a.top - a.height / 2;
    if (around === frame && (b.left < a.left || b.right > a.right)) around.scrollLeft += b.left - a.left - 20;
  };
  const holds = (node, row) => +node.dataset.first <= row + 1 && row + 1 <= +node.dataset.last;
  const choose = (node) => {
    for (const other of nodes) other.classList.toggle("chosen", other === node);
    rows.forEach((row, i) => row.classList.toggle("chosen", holds(node, i)));
    return node;
  };
  for (const node of nodes) node.onclick = () => reveal(rows[choose(node).dataset.first - 1]);
  rows.forEach((row, i) => (row.onclick = () => reveal(choose(nodes.find((node) => holds(node, i))))));
}

function workIndex(table) {
  // Only a page of rows is in the document, so thousands sort and filter at once.
  const page = 200, body = table.tBodies[0], search = one("#search"), chips = all("[data-filter]");
  const rows = [...body.rows].map((tr, place) => ({
    tr, place,
    kinds: tr.dataset.kinds.split(" "),
    severity: +tr.dataset.severity,
    design: tr.cells[1].textContent,
    property: tr.cells[2].textContent,
    nodes: +tr.cells[4].textContent,
    seconds: +tr.dataset.seconds,
    text: [1, 2, 3].map((i) => tr.cells[i].textContent).join(" ").toLowerCase(),
  }));
  const show = (most = page) => {
    const kinds = chips.filter((chip) => chip.ariaPressed === "true").map((chip) => chip.dataset.filter);
    const words = search.value.toLowerCase().split(/\s+/);
    const found = rows.filter((row) =>
      (!kinds.length || kinds.some((kind) => row.kinds.includes(kind))) && words.every((word) => row.text.includes(word)));
    body.replaceChildren(...found.slice(0, most).map((row) => row.tr));
    one("#shown").textContent = found.length ? `Showing ${body.rows.length} of ${found.length}.` : "Nothing matches.";
    one("#more").hidden = found.length <= most;
  };
  search.oninput = () => show();
  one("#more").onclick = () => show(body.rows.length * 2);
  for (const chip of chips) {
    chip.onclick = () => {
      chip.ariaPressed = chip.ariaPressed !== "true";
      show();
    };
  }
  const names = new Intl.Collator("en", { numeric: true });
  for (const button of all("[data-sort]")) {
    button.onclick = () => {
      const key = button.dataset.sort, head = button.parentElement;
      const rising = head.ariaSort ? head.ariaSort === "descending" : !head.classList.contains("number");
      for (const other of all("th", table)) other.ariaSort = null;
      head.ariaSort = rising ? "ascending" : "descending";
      const order = (a, b) => (typeof a === "string" ? names.compare(a, b) : a - b);
      rows.sort((a, b) => (rising ? 1 : -1) * order(a[key], b[key]) || a.place - b.place);
      show();
    };
  }
  show();
}
