// The two views of an offer that runs and single regions share.

const AXIS_TITLES = ['p (MW)', 'q (Mvar)', 'v (pu)'];
const COST_COLOURS = {
  colorscale: 'Viridis',
  colorbar: { title: { text: 'Cost (currency/h)', side: 'right' }, thickness: 12, len: 0.7, outlinewidth: 0 },
};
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

function surfaceTraces(offer, opacity) {
  const shape = offer.shape ??= shapeOf(offer), hovertemplate = `${POINT_HOVER}<br>v %{z:.4f} pu<extra></extra>`;
  if (shape.dimensions < 2) {
    const points = shape.paths.flat();
    return [{
      type: 'scatter3d', mode: 'markers', name: 'Offered', showlegend: false, ...columns(points.map(z => offer.toX(z))), hovertemplate,
      marker: { size: 4, color: points.map(z => offer.costAt(z)), ...COST_COLOURS },
    }];
  }

  // Light would need normals, which the lattice's slivers make ragged; the contours show the form instead.
  const surface = {
    type: 'mesh3d', name: 'Offered', ...columns(shape.vertices.map(z => offer.toX(z))), ...columns(shape.triangles, 'ijk'),
    intensity: shape.vertices.map(z => offer.costAt(z)), ...COST_COLOURS, opacity, hovertemplate,
    lighting: { ambient: 1, diffuse: 0, specular: 0, fresnel: 0 },
  };
  const levels = shape.dimensions === 3 ? [0, 0.25, 0.5, 0.75, 1].map(share => offer.min[2] + share * (offer.max[2] - offer.min[2])) : [];
  const contours = offer.contours ??= levels.length ? levels.flatMap(v => pathPoints(offer, shapeOf(offer, v))) : pathPoints(offer, shape);
  return [surface, lineTrace('Contours', contours, { color: faded(Colour.ink, 0.55), width: 1.5 }, false)];
}

function lineTrace(name, points, line, showlegend) {
  return { type: 'scatter3d', mode: 'lines', name, ...columns(points), line, showlegend, hoverinfo: 'skip' };
}

/**
 * Draws an offer in space and its slice at a voltage.
 * `marks` are sets of points: { name, points, marker, inSlice }, where inSlice picks those that the slice shows.
 */
function drawOffer(offer, voltage, marks, ranges, opacity, whyEmpty) {
  const slice = offer && shapeOf(offer, voltage), outline = offer ? pathPoints(offer, slice) : [];
  const inSpace = marks.map(({ name, points, marker }) => ({
    type: 'scatter3d', mode: 'markers', name, ...columns(points), marker,
    hovertemplate: `${POINT_HOVER}<br>v %{z:.4f} pu`,
  }));
  const scene = { aspectmode: 'manual', aspectratio: { x: 1.25, y: 1.25, z: 0.75 }, camera: { eye: { x: -1.2, y: -1.65, z: 0.95 }, center: { x: 0, y: 0, z: -0.2 } } };
  [...'xyz'].forEach((name, k) => scene[`${name}axis`] = {
    title: { text: AXIS_TITLES[k] }, range: padded(ranges[k], 0.005), gridcolor: '#d3dae2', zeroline: false, showspikes: false, nticks: 6,
    showbackground: true, backgroundcolor: '#f7f9fb',
  });
  draw('region', offer ? [...surfaceTraces(offer, opacity), lineTrace('Slice', outline, { color: Colour.ink, width: 5 }, true), ...inSpace] : [],
    { scene, uirevision: 'camera', margin: { l: 0, r: 0, t: 30, b: 0 } }, whyEmpty);

  const area = offer && {
    name: 'Offered', mode: slice.dimensions === 0 ? 'markers' : 'lines', ...columns(outline, 'xy'), hovertemplate: POINT_HOVER, hoveron: 'points',
    fill: slice.dimensions === 2 ? 'toself' : 'none', fillcolor: faded(Colour.sky, 0.25), line: { color: Colour.blue, width: 2 },
  };
  const inPlane = marks.map(({ name, points, marker, inSlice = () => true }) => ({
    name, mode: 'markers', ...columns(points.filter(inSlice), 'xy'), hovertemplate: POINT_HOVER, cliponaxis: false,
    marker: { ...marker, size: 2 * marker.size },
  }));
  draw('slice', offer ? [area, ...inPlane] : [], {
    xaxis: axis(AXIS_TITLES[0], { range: padded(ranges[0], 0.005) }),
    yaxis: axis(AXIS_TITLES[1], { range: padded(ranges[1], 0.005) }),
  }, whyEmpty);
}
