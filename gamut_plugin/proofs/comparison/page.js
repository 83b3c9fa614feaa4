// Shows the two chosen versions in every part of the page.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const SIDES = ["left", "right"];

function element(name, properties, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}

const chosen = () => SIDES.map((side) => Number(byId(side).value));
const nameOf = (version) => data.versions[version].name;
const pairOf = (versions) => data.pairs[`${Math.min(...versions)}-${Math.max(...versions)}`];
const tag = (version, side) => element("span", { className: `tag ${SIDES[side]}` }, nameOf(version));
let shown = [];
// The original has no printer of its own, and takes that of the print beside it.
const printerOf = (version) => data.versions[version || Math.max(...shown)].printer;

function choose(left, right) {
  // Choosing the version that is on the other side swaps the two.
  shown = left === right ? [shown[1], shown[0]] : [left, right];
  SIDES.forEach((side, index) => {
    const version = shown[index];
    byId(side).value = version;
    byId(`${side}-name`).textContent = nameOf(version);
    Object.assign(byId(`${side}-proof`), { src: data.versions[version].proof, alt: nameOf(version) });
    [...byId("scores").tBodies[0].rows].forEach((row, method) => row.classList.toggle(side, method + 1 === version));
  });
  showCloseUps();
  showMap();
  byId("plots").replaceChildren(...shown.flatMap((version, side) => data.plots.map((view) =>
    element("figure", {},
      drawPlot(view, version, printerOf(version)), tag(version, side),
      element("figcaption", {}, plotTitle(view[version]))))));
}

function showMap() {
  const { map, mean } = pairOf(shown);
  const caption = `${nameOf(shown[0])} against ${nameOf(shown[1])}: ${mean.toFixed(2)} ΔE on average`;
  Object.assign(byId("pair-map"), { src: map, alt: caption });
  byId("pair-caption").textContent = caption;
}

function wipeTo(percent) {
  const at = Math.min(Math.max(percent, 0), 100);
  byId("slider").value = at;
  byId("wipe").style.setProperty("--at", `${at}%`);
}

function followPointer(event) {
  if (!byId("wipe").hasPointerCapture(event.pointerId)) return;
  const { left, width } = byId("wipe").getBoundingClientRect();
  wipeTo(100 * (event.clientX - left) / width);
}

document.body.style.setProperty("--aspect", data.width / data.height);
for (const side of SIDES) {
  byId(side).append(...data.versions.map(({ name }, version) => new Option(name, version)));
  byId(side).addEventListener("change", () => choose(...chosen()));
}
byId("swap").addEventListener("click", () => choose(shown[1], shown[0]));
byId("method-maps").append(...data.versions.slice(1).map(({ name }, method) =>
  element("button", { type: "button", onclick: () => choose(0, method + 1) },
    element("img", { src: pairOf([0, method + 1]).map, alt: "" }), `Original against ${name}`)));

byId("slider").addEventListener("input", (event) => wipeTo(event.target.valueAsNumber));
byId("wipe").addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  event.preventDefault(); // Or the click would take the keyboard away from the slider.
  byId("slider").focus({ preventScroll: true, focusVisible: false });
  byId("wipe").setPointerCapture(event.pointerId);
  followPointer(event);
});
byId("wipe").addEventListener("pointermove", followPointer);

startCloseUps();
choose(...data.opening);
byId("slider").focus({ preventScroll: true, focusVisible: false });
