// Finds the shape of an offer: a lattice over its free axes, with each crossing of the boundary placed by bisection.

/**
 * The lattice has an extra, outside layer that coincides with each face of the box. So the shape is closed, and where it meets the
 * box its edge is sharp.
 */
class Lattice {
  constructor(offer, axes, cells, base) {
    this.offer = offer;
    this.points = [];
    this.inside = [];
    this.sizes = cells.map(count => count + 3);
    this.strides = this.sizes.map((_, k) => this.sizes.slice(0, k).reduce((a, b) => a * b, 1));
    for (let node = 0, count = this.sizes.reduce((a, b) => a * b, 1); node < count; node++) {
      const z = [base[0], base[1], base[2]];
      let padding = false;
      for (let k = 0; k < axes.length; k++) {
        const step = Math.floor(node / this.strides[k]) % this.sizes[k] - 1, along = axes[k];
        padding ||= step < 0 || step > cells[k];
        z[along] = offer.low[along] + (offer.high[along] - offer.low[along]) * Math.min(Math.max(step, 0), cells[k]) / cells[k];
      }
      this.points.push(offer.settle(z));
      this.inside.push(!padding && offer.holds(z));
    }
    this.vertices = [];
    this.vertexOfEdge = new Map();
  }

  get share() { return this.inside.filter(Boolean).length / this.inside.length; }

  /** The vertex between a node inside and one outside; with the same node twice, the vertex on that node. */
  vertex(inner, outer) {
    const key = inner * this.points.length + outer;
    if (!this.vertexOfEdge.has(key)) {
      let a = this.points[inner], b = this.points[outer];
      if (this.offer.holds(b)) a = b;
      for (let halving = 0; halving < 8 && a !== b; halving++) {
        const middle = this.offer.settle([(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2]);
        if (this.offer.holds(middle)) a = middle; else b = middle;
      }
      this.vertexOfEdge.set(key, this.vertices.push(a) - 1);
    }
    return this.vertexOfEdge.get(key);
  }

  /** Visits the simplices that each cell splits into, one for each order of the axes, with their nodes inside and outside. */
  simplices(orders, wholeOnesToo, visit) {
    const paths = orders.map(order => order.reduce((path, k) => [...path, path.at(-1) + this.strides[k]], [0]));
    const corners = [...new Set(paths.flat())];
    for (let node = 0; node + Math.max(...corners) < this.points.length; node++) {
      let held = 0;
      for (const corner of corners) held += this.inside[node + corner];
      if (held === 0 || (held === corners.length && !wholeOnesToo)) continue;
      if (this.sizes.some((size, k) => Math.floor(node / this.strides[k]) % size === size - 1)) continue;
      for (const path of paths) {
        const nodes = path.map(offset => node + offset);
        visit(nodes.filter(n => this.inside[n]), nodes.filter(n => !this.inside[n]));
      }
    }
  }
}

/** Marching tetrahedra. A region that fills little of its box gets a finer lattice. */
function solid(offer, base) {
  let lattice = new Lattice(offer, offer.free, [36, 36, 10], base);
  if (lattice.share < 0.12) lattice = new Lattice(offer, offer.free, [80, 80, 20], base);
  const triangles = [];
  lattice.simplices([[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]], false, (ins, outs) => {
    const v = ins.flatMap(inner => outs.map(outer => lattice.vertex(inner, outer)));
    if (v.length >= 3) triangles.push([v[0], v[1], v[2]]);
    if (v.length === 4) triangles.push([v[1], v[3], v[2]]);
  });
  return { vertices: lattice.vertices, triangles, paths: [] };
}

/**
 * Marching triangles: the closed outlines of a two-dimensional shape and, if asked for, its area. Outlines keep the inside on one
 * hand, so that a hole stays unfilled.
 */
function sheet(offer, axes, base, cells, filled) {
  const lattice = new Lattice(offer, axes, [cells, cells], base), triangles = [], next = new Map();
  const place = node => [node % lattice.sizes[0], Math.floor(node / lattice.sizes[0])];
  lattice.simplices([[0, 1], [1, 0]], filled, (ins, outs) => {
    const edge = ins.flatMap(inner => outs.map(outer => lattice.vertex(inner, outer)));
    const v = filled ? [...ins.map(inner => lattice.vertex(inner, inner)), ...edge] : [];
    if (v.length >= 3) triangles.push([v[0], v[1], v[2]]);
    if (v.length === 4) triangles.push([v[1], v[3], v[2]]);
    if (edge.length) {
      const [a, b, c] = [...ins, ...outs].map(place);
      const turnsLeft = (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
      next.set(...turnsLeft === (ins.length === 1) ? edge : edge.reverse());
    }
  });

  const paths = [];
  for (const first of next.keys()) {
    const path = [lattice.vertices[first]];
    for (let vertex = first, after; (after = next.get(vertex)) !== undefined; vertex = after) {
      next.delete(vertex);
      path.push(lattice.vertices[after]);
    }
    paths.push(path);
  }
  return { vertices: lattice.vertices, triangles, paths };
}

function curve(offer, axes, base) {
  const lattice = new Lattice(offer, axes, axes.map(() => 200), base), paths = [];
  lattice.points.forEach((z, node) => {
    if (!lattice.inside[node]) return;
    if (!lattice.inside[node - 1]) paths.push([]);
    paths.at(-1).push(z);
  });
  return { vertices: [], triangles: [], paths };
}

/**
 * The offered set in the coordinates z, or its slice at a voltage: triangles for a solid or a sheet, and paths for an outline, a
 * curve or a point.
 */
function shapeOf(offer, voltage, cells = 56) {
  const sliced = voltage !== undefined, axes = offer.free.filter(k => !sliced || k !== 2);
  const base = upTo(3).map(k => (offer.low[k] + offer.high[k]) / 2);
  if (sliced) base[2] = Math.min(Math.max(offer.levelOf(voltage), offer.low[2]), offer.high[2]);
  const shape = axes.length === 3 ? solid(offer, base)
    : axes.length === 2 ? sheet(offer, axes, base, cells, !sliced)
    : curve(offer, axes, base);
  return { ...shape, dimensions: axes.length };
}
