// The close-ups, and their boxes on the difference map. They begin where the two versions differ most.

// The places that the reader has chosen, by rank. They stay when other versions are chosen.
const moved = new Map();
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const placeOf = (rank) => moved.get(rank) ?? data.places[pairOf(shown).closeUps[rank].place];
// The size of one pixel of the picture, in CSS pixels.
const pixelSize = () => (byId("enlarge").checked ? 2 : 1) / devicePixelRatio;

function showCloseUps() {
  const { closeUps } = pairOf(shown);
  byId("alike").hidden = closeUps[0].mean >= 0.5;
  byId("map-places").replaceChildren(...closeUps.map((_, rank) => element("span", {}, element("b", {}, rank + 1))));
  byId("close-ups").replaceChildren(...closeUps.map(({ place, mean }, rank) => {
    const frames = shown.map((version, side) => element("div", {},
      element("img", { src: data.closeUps[`${version}-${place}`], alt: `${nameOf(version)}, close-up ${rank + 1}` }),
      tag(version, side)));
    const caption = element("figcaption", {}, element("b", {}, rank + 1), ` · ${mean.toFixed(1)} ΔE apart`);
    return movable(element("figure", { tabIndex: 0 }, ...frames, caption), rank);
  }));
  closeUps.forEach((_, rank) => showPlace(rank));
}

function showPlace(rank) {
  const { left, top, width, height } = placeOf(rank);
  const figure = byId("close-ups").children[rank];
  for (const [name, value] of Object.entries({ "from-left": left, "from-top": top, width, height })) {
    figure.style.setProperty(`--${name}`, value);
  }
  if (moved.has(rank) && !figure.classList.contains("moved")) {
    figure.classList.add("moved");
    figure.lastChild.lastChild.textContent = " · moved";
    figure.querySelectorAll("img").forEach((image, side) => {
      const { detail, proof } = data.versions[shown[side]];
      image.src = detail ?? proof;
    });
  }
  const across = (pixels) => `${100 * pixels / data.width}%`;
  const down = (pixels) => `${100 * pixels / data.height}%`;
  Object.assign(byId("map-places").children[rank].style,
    { left: across(left), top: down(top), width: across(width), height: down(height) });
  byId("put-back").hidden = moved.size === 0;
  byId("softer").hidden = moved.size === 0 || data.detailScale === 1;
}

function moveCloseUp(rank, left, top) {
  const { width, height } = placeOf(rank);
  const within = (start, most) => Math.min(Math.max(Math.round(start), 0), most);
  moved.set(rank, { left: within(left, data.width - width), top: within(top, data.height - height), width, height });
  showPlace(rank);
}

// Calls `begin` when the pointer goes down on the node, and what that returns each time the pointer then moves.
function onDrag(node, begin) {
  let follow = null;
  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    follow = begin(event);
  });
  node.addEventListener("pointermove", (event) => node.hasPointerCapture(event.pointerId) && follow(event));
}

function movable(figure, rank) {
  onDrag(figure, (start) => {
    const { left, top } = placeOf(rank);
    return ({ clientX, clientY }) =>
      moveCloseUp(rank, left - (clientX - start.clientX) / pixelSize(), top - (clientY - start.clientY) / pixelSize());
  });
  figure.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    const [across, down] = ARROWS[event.key];
    const { left, top, width, height } = placeOf(rank);
    moveCloseUp(rank, left + across * width / 4, top + down * height / 4);
  });
  return figure;
}

// A click on the map fetches the nearest close-up.
function dragOnMap(start) {
  const frame = byId("pair-frame").getBoundingClientRect();
  const { width, height } = placeOf(0);
  const cornerFor = ({ clientX, clientY }) => [
    (clientX - frame.left) / frame.width * data.width - width / 2,
    (clientY - frame.top) / frame.height * data.height - height / 2,
  ];
  const [left, top] = cornerFor(start);
  const gaps = pairOf(shown).closeUps.map((_, rank) => Math.hypot(placeOf(rank).left - left, placeOf(rank).top - top));
  const follow = (event) => moveCloseUp(gaps.indexOf(Math.min(...gaps)), ...cornerFor(event));
  follow(start);
  return follow;
}

function startCloseUps() {
  const { style } = byId("close-ups");
  const resize = () => style.setProperty("--pixel", `${pixelSize()}px`);
  style.setProperty("--full-width", data.width);
  style.setProperty("--full-height", data.height);
  byId("softer").textContent = `A moved close-up is softer: it is cut from a copy of ${Math.floor(100 * data.detailScale)} % of the size.`;
  byId("enlarge").addEventListener("change", resize);
  addEventListener("resize", resize);
  resize();
  onDrag(byId("pair-frame"), dragOnMap);
  byId("put-back").addEventListener("click", () => {
    moved.clear();
    showCloseUps();
  });
}
