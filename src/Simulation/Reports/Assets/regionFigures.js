// The two views of an offer that runs and single regions share.

const AXIS_TITLES = ['p (MW)', 'q (Mvar)', 'v (pu)'];
const COST_COLOURS = {
  colorscale: 'Viridis',
  colorbar: { title: { text: 'Cost (currency/h)', side: 'right' }, thickness: 12, len: 0.7, outlinewidth: 0 },
};
const ASPECT = { x: 1.3, y: 1.3, z: 0.8 };
const POINT_HOVER = 'p %{x:.4f} MW<br>q %{y:.4f} Mvar';

/** Points as the columns that plotly.js takes; a null breaks a line. */
function columns(points, names = 'xyz') {
  return Object.fromEntries([...names].map((name, k) => [name, points.map(point => point ? point[k] : null)]));
}

const pathPoints = (offer, shape) => shape.paths.flatMap(path => [...path.map(z => offer.toX(z)), null]);

function padded([low, high], least) {
  const margin = Math.max(0.04 * (high - low), least);
  return [low - margin, high + margin];
}

/** A see-through surface blends properly only if its far triangles are drawn first. */
function farFirst({ x, y, z, i, j, k }, ranges, eye) {
  const [byP, byQ, byV] = [...'xyz'].map((name, n) => eye[name] * ASPECT[name] / (ranges[n][1] - ranges[n][0]));
  const nearness = x.map((_, vertex) => byP * x[vertex] + byQ * y[vertex] + byV * z[vertex]);
  const key = i.map((_, t) => nearness[i[t]] + nearness[j[t]] + nearness[k[t]]);
  const order = upTo(i.length).sort((a, b) => key[a] - key[b]);
  return { i: order.map(t => i[t]), j: order.map(t => j[t]), k: order.map(t => k[t]) };
}

/** The view that the reader chose. Every redraw must be given it, or plotly.js goes back to the first. */
let camera = { eye: { x: 1.05, y: -1.78, z: 0.8 }, center: { x: 0, y: 0, z: -0.2 } };

function followCamera(change) {
  const plot = byId('region'), [surface] = plot.data;
  camera = change['scene.camera'] ?? camera;
  if (!change['scene.camera'] || surface?.type !== 'mesh3d') return;
  const { i, j, k } = farFirst(surface, [...'xyz'].map(name => plot.layout.scene[`${name}axis`].range), camera.eye);
  Plotly.update(plot, { i: [i], j: [j], k: [k] }, { 'scene.camera': structuredClone(camera) }, 0);
}

function surfaceTraces(offer, ranges, opacity) {
  const shape = offer.shape ??= shapeOf(offer), hovertemplate = `${POINT_HOVER}<br>v %{z:.4f} pu<extra></extra>`;
  if (shape.dimensions < 2) {
    const points = shape.paths.flat();
    return [{
      type: 'scatter3d', mode: 'markers', name: 'Offered', showlegend: false, ...columns(points.map(z => offer.toX(z))),
        hovertemplate,
      marker: { size: 4, color: points.map(z => offer.costAt(z)), ...COST_COLOURS },
    }];
  }

  // Light would need normals, which the lattice's slivers make ragged; the contours show the form instead.
  const surface = {
    type: 'mesh3d', name: 'Offered', ...columns(shape.vertices.map(z => offer.toX(z))), ...columns(shape.triangles, 'ijk'),
    intensity: shape.vertices.map(z => offer.costAt(z)), ...COST_COLOURS, opacity, hovertemplate,
    lighting: { ambient: 1, diffuse: 0, specular: 0, fresnel: 0 },
  };
  const levels = shape.dimensions === 3
    ? [0, 0.25, 0.5, 0.75, 1].map(share => offer.min[2] + share * (offer.max[2] - offer.min[2]))
    : [];
  const contours = offer.contours ??= levels.length
    ? levels.flatMap(v => pathPoints(offer, shapeOf(offer, v)))
    : pathPoints(offer, shape);
  return [{ ...surface, ...farFirst(surface, ranges, camera.eye) },
    lineTrace('Contours', contours, { color: '#44505c', width: 2 }, false)];
}

function lineTrace(name, points, line, showlegend) {
  return { type: 'scatter3d', mode: 'lines', name, ...columns(points), line, showlegend, hoverinfo: 'skip' };
}

/**
 * Draws an offer in space and its slice at a voltage.
 * `marks` are sets of points: { name, points, marker, inSlice }, where inSlice picks those that the slice shows.
 */
function drawOffer(offer, voltage, marks, ranges, opacity, whyEmpty) {
  ranges = ranges.map(range => padded(range, 0.005));
  const slice = offer && shapeOf(offer, voltage, 120), outline = offer ? pathPoints(offer, slice) : [];
  const inSpace = marks.map(({ name, points, marker }) => ({
    type: 'scatter3d', mode: 'markers', name, ...columns(points), marker,
    hovertemplate: `${POINT_HOVER}<br>v %{z:.4f} pu`,
  }));
  const scene = { aspectmode: 'manual', aspectratio: { ...ASPECT }, camera: structuredClone(camera) };
  [...'xyz'].forEach((name, k) => scene[`${name}axis`] = {
    title: { text: AXIS_TITLES[k] }, range: ranges[k], gridcolor: '#d3dae2', zeroline: false, showspikes: false, nticks: 6,
    showbackground: true, backgroundcolor: '#f7f9fb',
  });
  draw('region', offer ? [...surfaceTraces(offer, ranges, opacity),
    lineTrace('Slice', outline, { color: Colour.ink, width: 6 }, true), ...inSpace] : [],
    { scene, margin: { l: 0, r: 0, t: 30, b: 0 } }, whyEmpty);
  byId('region').removeAllListeners('plotly_relayout');
  byId('region').on('plotly_relayout', followCamera);

  const area = offer && {
    name: 'Offered', mode: slice.dimensions === 0
      ? 'markers'
      : 'lines', ...columns(outline, 'xy'), hovertemplate: POINT_HOVER, hoveron: 'points',
    fill: slice.dimensions === 2 ? 'toself' : 'none', fillcolor: faded(Colour.sky, 0.25), line: { color: Colour.blue, width: 2 },
  };
  const inPlane = marks.map(({ name, points, marker, inSlice = () => true }) => ({
    name, mode: 'markers', ...columns(points.filter(inSlice), 'xy'), hovertemplate: POINT_HOVER, cliponaxis: false,
    marker: { ...marker, size: 2 * marker.size },
  }));
  draw('slice', offer ? [area, ...inPlane] : [], {
    xaxis: axis(AXIS_TITLES[0], { range: [...ranges[0]] }),
    yaxis: axis(AXIS_TITLES[1], { range: [...ranges[1]] }),
  }, whyEmpty);
}
