import { byId, reconcile, set, write } from "./dom.js";

/** @param {string} tag */
const svg = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);

// The world is drawn this wide whatever its units, as browsers set tiny text badly.
const canvasWidth = 400;

/** @param {Drawing | null} drawing */
export function showWorld(drawing) {
  byId("world-panel").hidden = !drawing;
  if (!drawing) return;
  const scale = canvasWidth / drawing.width;
  const world = byId("world");
  set(world, { viewBox: `0 0 ${canvasWidth} ${drawing.height * scale}` });
  write(byId("world-caption"), drawing.caption);
  const create = () => {
    const group = svg("g");
    group.append(svg("rect"), svg("text"));
    return group;
  };
  reconcile(world, drawing.shapes ?? [], (shape) => shape.id, create, (group, shape) => {
    const [outline, label] = group.children;
    const [width, height] = [shape.w * scale, shape.h * scale];
    const corner = Math.min(5, width / 2, height / 2);
    const [rx, ry] = shape.form === "ellipse" ? [width / 2, height / 2] : [corner, corner];
    const fits = shape.tone === "label" || (shape.label.length * 8.5 < width && height >= 14);
    group.style.translate = `${shape.x * scale}px ${(drawing.height - shape.y) * scale}px`;
    set(group, { class: shape.tone });
    set(outline, { x: -width / 2, y: -height / 2, width, height, rx, ry });
    set(label, { y: fits ? 0 : -height / 2 - 9 });
    write(label, shape.label);
  });
}
