// Graphviz's SVG inside a viewport: moves it, and marks its nodes and edges.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import { crowdedEdges } from "../src/panel/messages";
import type { Trail } from "./trail";

const margin = 20;
/** A small machine is not blown up to fill the panel. */
const largestFit = 1.5;
/** A machine that would fit only below `smallestFit` opens on its present state, at `legibleScale`. */
const smallestFit = 0.8;
const legibleScale = 1;

export class Canvas {
  private readonly picture: SVGSVGElement;
  private readonly zoom = zoom<HTMLElement, unknown>().scaleExtent([0.01, 8]);
  private readonly resizes = new ResizeObserver(() => this.opening?.());
  /** Nodes and edges by Graphviz's name for them: `2`, or `2->3`. */
  private readonly parts = new Map<string, Element[]>();
  private readonly width: number;
  private readonly height: number;
  /** Sets the view again after a resize, until the user moves it. */
  private opening: (() => void) | undefined;
  private current: Trail["current"];

  constructor(
    private readonly viewport: HTMLElement,
    svg: string,
  ) {
    const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
    this.picture = document.importNode(parsed.documentElement, true) as Element as SVGSVGElement;
    ({ width: this.width, height: this.height } = this.picture.viewBox.baseVal);
    this.picture.setAttribute("width", `${this.width}`);
    this.picture.setAttribute("height", `${this.height}`);
    // The titles would show as tooltips.
    for (const title of this.picture.querySelectorAll("g > title")) {
      const name = title.textContent;
      if (title.parentElement) this.parts.set(name, [...(this.parts.get(name) ?? []), title.parentElement]);
      title.remove();
    }
    viewport.replaceChildren(this.picture);

    this.zoom.on("zoom", ({ transform: { x, y, k } }: D3ZoomEvent<HTMLElement, unknown>) => {
      this.picture.style.transform = `translate(${x}px, ${y}px) scale(${k})`;
      this.opening = undefined;
    });
    select(viewport).call(this.zoom);
    this.resizes.observe(viewport);
    this.fit();
  }

  dispose(): void {
    this.resizes.disconnect();
  }

  fit(): void {
    const { clientWidth, clientHeight } = this.viewport;
    const room = Math.min((clientWidth - 2 * margin) / this.width, (clientHeight - 2 * margin) / this.height);
    const scale = Math.max(Math.min(room, largestFit), 0.01);
    const centred = zoomIdentity
      .translate((clientWidth - scale * this.width) / 2, (clientHeight - scale * this.height) / 2)
      .scale(scale);
    select(this.viewport).call(this.zoom.transform, centred);
    this.opening = () => this.fit();
  }

  /** The whole drawing if that is legible, or else the part around `node`. */
  private open(node: Element): void {
    this.fit();
    if (zoomTransform(this.viewport).k < smallestFit) {
      select(this.viewport).call(this.zoom.scaleTo, legibleScale);
      this.centre(node);
    }
    this.opening = () => this.open(node);
  }

  zoomBy(factor: number): void {
    select(this.viewport).call(this.zoom.scaleBy, factor);
  }

  /** By screen pixels. */
  panBy(x: number, y: number): void {
    const { k } = zoomTransform(this.viewport);
    select(this.viewport).call(this.zoom.translateBy, x / k, y / k);
  }

  light(trail: Trail | undefined): void {
    for (const part of this.picture.querySelectorAll(".lit, .current, .leaving")) {
      part.classList.remove("lit", "current", "leaving");
    }
    if (!trail) return;
    this.picture.classList.toggle("crowded", this.picture.querySelectorAll(".edge").length > crowdedEdges);
    const { states, current } = trail;
    const edges = states.slice(1).map((target, index) => `${states[index]}->${target}`);
    const nodes = current === undefined ? states.map(String) : [];
    for (const part of [...edges, ...nodes].flatMap((name) => this.parts.get(name) ?? [])) part.classList.add("lit");

    for (const [name, parts] of this.parts) {
      if (name.startsWith(`${current}->`)) for (const part of parts) part.classList.add("leaving");
    }

    const node = this.parts.get(`${current}`)?.[0];
    node?.classList.add("current");
    if (node && this.current === undefined) {
      this.open(node);
    } else if (node && current !== this.current && !this.shows(node)) {
      this.centre(node);
    }
    this.current = current;
  }

  private shows(node: Element): boolean {
    const inner = node.getBoundingClientRect();
    const outer = this.viewport.getBoundingClientRect();
    return (
      inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom
    );
  }

  private centre(node: Element): void {
    const inner = node.getBoundingClientRect();
    const outer = this.viewport.getBoundingClientRect();
    const whole = this.picture.getBoundingClientRect();
    // No further than to the drawing's border, so that no room is left empty.
    const shift = (start: "left" | "top", end: "right" | "bottom"): number => {
      const centred = (outer[start] + outer[end] - inner[start] - inner[end]) / 2;
      const [least, most] = [outer[end] - margin - whole[end], outer[start] + margin - whole[start]];
      return least > most ? (least + most) / 2 : Math.min(Math.max(centred, least), most);
    };
    this.panBy(shift("left", "right"), shift("top", "bottom"));
  }
}
