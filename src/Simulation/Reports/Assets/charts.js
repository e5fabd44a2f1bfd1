'use strict';
// What every report shares: its data, the palette and one way to draw a figure.

const data = JSON.parse(document.getElementById('data').textContent);
const byId = id => document.getElementById(id);

// Okabe and Ito's colours, which stay apart with every common colour blindness.
const Colour = {
  blue: '#0072b2', orange: '#e69f00', green: '#009e73', purple: '#cc79a7', sky: '#56b4e9', red: '#d55e00', yellow: '#f0e442',
  ink: '#1c2733', grey: '#7b8794', grid: '#e8ecf1',
};
const PALETTE = [Colour.blue, Colour.orange, Colour.green, Colour.purple, Colour.sky, Colour.red, Colour.yellow, Colour.grey];
const FONT = { family: 'system-ui, "Segoe UI", Helvetica, Arial, sans-serif', size: 12, color: Colour.ink };

function faded(colour, opacity) {
  return `rgba(${[1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16))},${opacity})`;
}

/** plotly.js reads tags in its texts, so a user's name is escaped; a long one is cut. */
function label(name, length = 28) {
  const letters = [...name];
  const text = letters.length > length ? letters.slice(0, length - 1).join('') + '…' : name;
  return text.replace(/[&<>%]/g, sign => `&#${sign.charCodeAt(0)};`);
}

function bytesOf(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}

const singlesOf = base64 => new Float32Array(bytesOf(base64).buffer);
const known = Number.isFinite;
const upTo = count => Array.from({ length: count }, (_, k) => k);

/** The least and the largest of the known values; NaN without any. */
function extent(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    if (known(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : [NaN, NaN];
}

function axis(title, more = {}) {
  return { title: { text: title, standoff: 8 }, gridcolor: Colour.grid, zerolinecolor: '#b9c3ce', automargin: true, ...more };
}

/** Draws a figure, or says why it has nothing to show. Traces without a known value are left out. */
function draw(id, traces, layout, whyEmpty = 'The log holds no values for this figure.') {
  const shown = traces.filter(trace => (trace.y ?? trace.x).some(known));
  const empty = {
    xaxis: { visible: false },
    yaxis: { visible: false },
    annotations: [{ text: whyEmpty, showarrow: false, xref: 'paper', yref: 'paper', font: { color: Colour.grey, size: 14 } }],
  };
  const common = {
    font: FONT,
    margin: { l: 60, r: 16, t: 30, b: 44 },
    showlegend: true,
    legend: { orientation: 'h', x: 0, y: 1.01, yanchor: 'bottom', traceorder: 'normal', itemsizing: 'constant' },
    hoverlabel: { namelength: -1 },
  };
  Plotly.react(id, shown, { ...common, ...(shown.length ? layout : empty) }, { responsive: true, displayModeBar: false });
}

/** Runs at most one redraw a frame, however fast a slider moves. */
function oncePerFrame(redraw) {
  let waiting = false;
  return () => {
    if (!waiting) requestAnimationFrame(() => { waiting = false; redraw(); });
    waiting = true;
  };
}

for (const figure of document.querySelectorAll('figure')) {
  const plot = figure.querySelector('.plot');
  const button = Object.assign(document.createElement('button'), { type: 'button', textContent: 'SVG', title: 'Save as SVG' });
  button.onclick = () =>
    Plotly.downloadImage(plot, { format: 'svg', filename: plot.id, width: plot.clientWidth, height: plot.clientHeight });
  figure.querySelector('figcaption').append(button);
}
