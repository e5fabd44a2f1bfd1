// Places a grid's buses: at the file's coordinates, as a tree of straight laterals, or, with many loops, by graph distance.

/** Beyond this many buses, balancing all pairs takes too long. */
const MAX_BALANCED_BUSES = 1500;

/** Returns x and y by bus, and for each branch the corners of its line; the last but one is its middle. */
function layOut(grid) {
  const count = grid.buses.length, closed = upTo(grid.from.length).filter(k => !grid.open.has(k));
  const links = upTo(count).map(() => []);
  for (const k of closed) {
    links[grid.from[k]].push({ bus: grid.to[k], branch: k });
    links[grid.to[k]].push({ bus: grid.from[k], branch: k });
  }

  const tree = spanningTree(links, grid.root);
  const pairs = new Set(closed.map(k => pairOf(grid, k))).size, loops = pairs - (count - tree.roots.length);
  const meshed = loops > 0 && count <= MAX_BALANCED_BUSES && (count <= 60 || loops > count / 10);
  const places = fromFile(grid, links) ?? (meshed ? balanced(links) : laterals(tree));
  return { ...places, paths: pathsOf(grid, places, tree) };
}

const pairOf = (grid, k) => `${Math.min(grid.from[k], grid.to[k])} ${Math.max(grid.from[k], grid.to[k])}`;

/** Breadth first from the reference bus, and then from any bus that it does not reach. */
function spanningTree(links, root) {
  const parent = links.map(() => undefined), children = links.map(() => []), roots = [], order = [], branches = new Set();
  for (const start of [root, ...upTo(links.length)]) {
    if (parent[start] !== undefined) continue;
    parent[start] = -1;
    roots.push(start);
    for (let at = order.push(start) - 1; at < order.length; at++) {
      for (const { bus, branch } of links[order[at]]) {
        if (parent[bus] !== undefined) continue;
        parent[bus] = order[at];
        children[order[at]].push(bus);
        branches.add(branch);
        order.push(bus);
      }
    }
  }
  return { parent, children, roots, order, branches };
}

/** The longest way out runs straight on. Each lateral drops to the first row that is free along its length. */
function laterals({ children, roots, order }) {
  const reach = children.map(() => 1), x = [], y = [], floor = [];
  for (const bus of [...order].reverse()) {
    children[bus].sort((a, b) => reach[b] - reach[a]);
    if (children[bus].length) reach[bus] += reach[children[bus][0]];
  }

  // Laterals far out are placed first, so that the drops of nearer ones cross nothing.
  const waiting = roots.map(bus => ({ bus, column: 0, above: -1 })).reverse();
  while (waiting.length) {
    let { bus, column, above } = waiting.pop();
    const span = upTo(reach[bus]).map(k => column + k);
    const row = 1 + span.reduce((lowest, at) => Math.max(lowest, floor[at] ?? -1), above);
    if (column > 0) floor[column - 1] = Math.max(floor[column - 1], row);
    for (const at of span) {
      [x[bus], y[bus], floor[at]] = [at, -row, row];
      for (const child of children[bus].slice(1)) waiting.push({ bus: child, column: at + 1, above: row });
      bus = children[bus][0];
    }
  }
  return { x, y, rightAngles: true };
}

/** Makes each distance on the page near the number of branches between, by stochastic gradient descent on the stress. */
function balanced(links) {
  const count = links.length, hops = upTo(count).map(start => {
    const row = new Uint16Array(count), queue = [start];
    for (const at of queue) {
      for (const { bus } of links[at]) {
        if (bus !== start && !row[bus]) [row[bus], queue[queue.length]] = [row[at] + 1, bus];
      }
    }
    return row;
  });
  const widest = 1 + hops.reduce((most, row) => Math.max(most, ...row), 0);
  let seed = 1;
  const random = () => (seed = seed * 16807 % 2147483647) / 2147483647;
  const x = links.map(random), y = links.map(random), order = upTo(count), passes = count <= 300 ? 60 : 15;
  for (let pass = 0; pass < passes; pass++) {
    const rate = widest ** 2 * (0.05 / widest ** 2) ** (pass / (passes - 1));
    for (let k = count - 1; k > 0; k--) {
      const other = Math.floor(random() * (k + 1));
      [order[k], order[other]] = [order[other], order[k]];
    }

    // Buses a fixed way apart in that order take turns, so that no bus is moved many times in a row.
    for (let apart = 1; 2 * apart <= count; apart++) {
      for (let k = 0; k < count; k++) {
        const a = order[k], b = order[(k + apart) % count], wanted = hops[a][b] || widest;
        const dx = x[a] - x[b], dy = y[a] - y[b], length = Math.sqrt(dx * dx + dy * dy) || 1e-9;
        const move = Math.min(1, rate / (wanted * wanted)) * (length - wanted) / (2 * length);
        x[a] -= move * dx; y[a] -= move * dy; x[b] += move * dx; y[b] += move * dy;
      }
    }
  }
  return lyingFlat(x, y);
}

/** Turns points so that their long axis runs across the page, with the first on the left. */
function lyingFlat(x, y) {
  const mean = values => values.reduce((a, b) => a + b) / values.length, [midX, midY] = [mean(x), mean(y)];
  const [dx, dy] = [x.map(value => value - midX), y.map(value => value - midY)];
  let angle = Math.atan2(2 * mean(dx.map((a, k) => a * dy[k])), mean(dx.map((a, k) => a * a - dy[k] ** 2))) / 2;
  if (dx[0] * Math.cos(angle) + dy[0] * Math.sin(angle) > 0) angle += Math.PI;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { x: dx.map((a, k) => a * cos + dy[k] * sin), y: dx.map((a, k) => dy[k] * cos - a * sin) };
}

/** Null unless the file places most buses, and apart. The others, such as a star point, go between their neighbours. */
function fromFile(grid, links) {
  if (!grid.places) return null;
  const flat = singlesOf(grid.places), x = links.map((_, k) => flat[2 * k]), y = links.map((_, k) => flat[2 * k + 1]);
  const placed = upTo(x.length).filter(k => known(x[k]));
  if (placed.length < 0.8 * x.length || new Set(placed.map(k => `${x[k]} ${y[k]}`)).size < Math.max(2, x.length / 10)) return null;
  for (const at of placed) {
    for (const { bus } of links[at].filter(link => !known(x[link.bus]))) {
      const around = links[bus].map(link => link.bus).filter(other => known(x[other]));
      [x[bus], y[bus]] = [x, y].map(axis => around.reduce((sum, other) => sum + axis[other], 0) / around.length);
      placed.push(bus);
    }
  }

  // A degree of longitude is shorter than one of latitude. Small numbers in a wide range are a drawing's units.
  const [[west, east], [south, north]] = [extent(x), extent(y)];
  const degrees = Math.max(-west, east) <= 180 && Math.max(-south, north) < 85 && north - south < Math.abs(south) / 2;
  const shrink = degrees ? Math.cos((south + north) * Math.PI / 360) : 1;
  return { ...apart(x.map(value => value * shrink), y, links), fromFile: true };
}

/** A file puts both sides of a transformer in one place, which would hide it. All but the best connected bus move aside. */
function apart(x, y, links) {
  const lengths = links.flatMap((own, at) => own.map(({ bus }) => Math.hypot(x[bus] - x[at], y[bus] - y[at])))
    .filter(length => length > 0).sort((a, b) => a - b);
  const radius = 0.6 * (lengths[lengths.length >> 1] ?? 0), crowds = new Map();
  for (const at of upTo(x.length).filter(k => known(x[k])).sort((a, b) => links[b].length - links[a].length)) {
    const place = `${x[at]} ${y[at]}`;
    (crowds.get(place) ?? crowds.set(place, []).get(place)).push(at);
  }
  for (const [, ...others] of crowds.values()) {
    others.forEach((at, k) => {
      x[at] += radius * Math.sin(2 * Math.PI * k / others.length);
      y[at] += radius * Math.cos(2 * Math.PI * k / others.length);
    });
  }
  return { x, y };
}

/** A lateral turns a corner. A branch that would hide behind another, or run through buses, bows out. */
function pathsOf(grid, { x, y, rightAngles }, tree) {
  const drawn = new Map();
  return grid.from.map((from, k) => {
    const [a, b] = tree.parent[from] === grid.to[k] ? [grid.to[k], from] : [from, grid.to[k]];
    const twins = drawn.get(pairOf(grid, k)) ?? 0, [dx, dy] = [x[b] - x[a], y[b] - y[a]];
    drawn.set(pairOf(grid, k), twins + 1);
    if (rightAngles && tree.branches.has(k)) {
      return [[x[a], y[a]], [x[a], y[b]], [x[a] + dx / 2, y[b]], [x[b], y[b]]];
    }

    const bow = rightAngles ? Math.max(1, twins) * 0.35 / (Math.hypot(dx, dy) || 1) : 0.12 * twins;
    return [[x[a], y[a]], [x[a] + dx / 2 - bow * dy, y[a] + dy / 2 + bow * dx], [x[b], y[b]]];
  });
}
