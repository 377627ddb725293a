// Runs in a report's page. Gives a sentence for each thing that overlaps, is cut off or is too small.
function layoutFaults(canScroll) {
  const faults = [];
  const box = (element) => element.getBoundingClientRect();
  const shown = (selector, within = document) =>
    [...within.querySelectorAll(selector)].filter((element) => element.getClientRects().length > 0);
  const named = (element) => `<${element.localName}> "${element.textContent.trim().replace(/\s+/g, " ").slice(0, 50)}"`;
  const holds = (outer, inner) =>
    inner.left >= outer.left - 1 && inner.right <= outer.right + 1 &&
    inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
  // The box of a line of text is taller than its letters, by up to a quarter.
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > Math.min(a.height, b.height) / 4;

  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push("the page is wider than the window");
  if (document.scripts.length > 0) faults.push("the page has a script");
  for (const element of shown("h1, h2, h3, p, li, dt, dd, th, td, pre, figcaption, .scroll")) {
    const mayScroll = canScroll && element.matches(".picture .scroll");
    if (element.scrollWidth > element.clientWidth + 1 && !mayScroll) faults.push(`${named(element)} overflows`);
  }

  const words = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  while (words.nextNode()) {
    const text = words.currentNode;
    if (text.parentElement.closest("code, pre, svg")) continue;
    for (const { 0: number, index } of text.data.matchAll(/(?<![\d.])[\d.]{1,14}e-\d+/g)) {
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + number.length);
      if (range.getClientRects().length > 1) faults.push(`the number ${number} is broken over two lines`);
    }
  }

  const pictures = shown("svg");
  if (pictures.length === 0) faults.push("the page has no picture");
  for (const picture of pictures) {
    const report = (fault) => faults.push(`in "${picture.ariaLabel.slice(0, 40)}": ${fault}`);
    const frame = box(picture);
    for (const shape of shown("text, rect, path", picture)) {
      if (!holds(frame, box(shape))) report(`${named(shape)} is cut off`);
    }
    const [texts, nodes] = ["text", ".node"].map((selector) => shown(selector, picture).map((e) => [e, box(e)]));
    for (const shapes of [texts, nodes]) {
      shapes.forEach(([shape, place], index) => {
        const other = shapes.slice(0, index).find(([, otherPlace]) => overlap(place, otherPlace));
        if (other) report(`${named(shape)} overlaps ${named(other[0])}`);
      });
    }
    for (const [text, place] of texts) {
      if (nodes.some(([, node]) => overlap(place, node) && !holds(node, place))) report(`${named(text)} crosses a box`);
    }
    const fontSize = 12 * picture.getScreenCTM().a;
    if (fontSize < 6) report(`its text is only ${fontSize.toFixed(1)} pixels high`);
  }
  return faults;
}
