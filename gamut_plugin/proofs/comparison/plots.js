// Draws one version's colours against a printer's gamut, as SVG.

const SIDE = 384;
const MARGIN = 40;

function shape(parent, name, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.textContent = text;
  parent?.append(node);
  return node;
}

function drawPlot(view, version, printer) {
  const plot = view[version];
  const fromAbove = plot.hue === null;
  // The scale covers every version, so that it holds still when another is chosen.
  const reach = view.flatMap(({ outlines, dots }) => [...outlines.flat(), ...dots])
    .reduce((most, [x, y]) => Math.max(most, Math.abs(x), Math.abs(y)), fromAbove ? 60 : 100);
  const scale = (SIDE - 2 * MARGIN) / reach / (fromAbove ? 2 : 1);
  const x = (value) => (fromAbove ? SIDE / 2 : MARGIN + 8) + value * scale;
  const y = (value) => (fromAbove ? SIDE / 2 : SIDE - MARGIN) - value * scale;

  const svg = shape(null, "svg", { viewBox: `0 0 ${SIDE} ${SIDE}`, role: "img", "aria-label": plotTitle(plot) });
  const label = (text, left, top, anchor = "middle") => shape(svg, "text", { x: left, y: top, "text-anchor": anchor }, text);
  const line = (x1, y1, x2, y2) => shape(svg, "line", { x1: x(x1), y1: y(y1), x2: x(x2), y2: y(y2) });
  if (fromAbove) {
    line(-reach, 0, reach, 0);
    line(0, -reach, 0, reach);
    label("yellow, +b*", x(0), y(reach) - 10);
    label("blue, −b*", x(0), y(-reach) + 18);
    label("green, −a*", 10, y(0) - 6, "start");
    label("red, +a*", SIDE - 10, y(0) - 6, "end");
  } else {
    for (let tick = 0; tick <= reach; tick += 25) {
      line(tick, 0, tick, 100);
      label(tick, x(tick), y(0) + 14);
      if (tick > 100) continue;
      line(0, tick, reach, tick);
      label(tick, x(0) - 8, y(tick) + 4, "end");
    }
    label("more vivid, C*", x(reach / 2), SIDE - 9);
    label("lighter, L*", -y(50), 16).setAttribute("transform", "rotate(-90)");
  }

  const points = plot.outlines[printer].map(([across, up]) => `${x(across)},${y(up)}`).join(" ");
  shape(svg, "polygon", { points, class: "gamut" });
  for (const [across, up, lightness, a, b] of plot.dots) {
    shape(svg, "circle", { cx: x(across), cy: y(up), r: Math.max(scale, 1.7), fill: `lab(${lightness} ${a} ${b})` });
  }
  shape(svg, "polygon", { points, class: "outline" });
  return svg;
}

function plotTitle(plot) {
  return plot.hue === null ? "All hues, from above" : `A slice at hue ${plot.hue}°`;
}

