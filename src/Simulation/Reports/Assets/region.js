// One offer with the samples that it was fitted to.

function rowsOf(base64, width) {
  const values = singlesOf(base64);
  return upTo(values.length / width).map(row => Array.from(values.subarray(row * width, (row + 1) * width)));
}

const offer = readOffer(data.offer), level = byId('level');

/** A cost sample is p, q, v, the true cost and the model's. */
const costs = rowsOf(data.costs, 5);
const samples = [
  { name: 'FDS samples', points: rowsOf(data.fds, 3), marker: { size: 2, color: Colour.ink } },
  { name: 'BBPS samples', points: rowsOf(data.bbps, 3), marker: { size: 2.5, color: Colour.red, symbol: 'diamond' } },
  { name: 'Cost samples', points: costs, marker: { size: 2.5, color: Colour.purple, symbol: 'square' } },
];

function drawLevel() {
  const step = (offer.max[2] - offer.min[2]) / level.max, voltage = offer.min[2] + step * level.valueAsNumber;
  const inSlice = point => Math.abs(point[2] - voltage) <= step + 1e-6;
  byId('moment').textContent = `${voltage.toFixed(4)} pu`;
  drawOffer(offer, voltage, samples.map(kind => ({ ...kind, inSlice })), upTo(3).map(k => [offer.min[k], offer.max[k]]), 0.55);
}

function costTrace(name, column, marker) {
  return { name, mode: 'markers', x: costs.map(sample => sample[0]), y: costs.map(sample => sample[column]), marker };
}

level.disabled = offer.max[2] === offer.min[2];
level.oninput = oncePerFrame(drawLevel);
drawLevel();
draw('cost', [
  costTrace('Least cost', 3, { color: Colour.purple, size: 7, symbol: 'square-open' }),
  costTrace('Cost model', 4, { color: Colour.blue, size: 3 }),
], { xaxis: axis(AXIS_TITLES[0]), yaxis: axis('Cost (currency/h)') }, 'This offer has no cost samples.');
draw('error', [{ type: 'histogram', x: costs.map(sample => sample[4] - sample[3]), marker: { color: Colour.blue } }],
  { xaxis: axis('Model minus least cost (currency/h)', { exponentformat: 'e' }), yaxis: axis('Samples (count)'),
    showlegend: false, bargap: 0.05 },
  'This offer has no cost samples.');
document.body.dataset.ready = 'true';
