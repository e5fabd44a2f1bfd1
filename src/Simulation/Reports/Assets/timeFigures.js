// The figures over time. A period's value stands at its start.

const MAX_MARKED_PERIODS = 200;
const MAX_NAMED_TRACES = 8;
const timePlots = new Set();

function line(name, y, colour, more = {}, over = detailed) {
  const isolated = k => over.length <= 24 || (!known(y[k - 1]) && !known(y[k + 1]));
  const marked = over.length <= MAX_MARKED_PERIODS;
  return {
    name, x: over.map(timeOf), y, mode: marked ? 'lines+markers' : 'lines', line: { color: colour, width: 2, ...more },
    marker: {
      color: colour, symbol: more.dash ? 'diamond-open' : 'circle', line: { width: more.dash ? 1 : 0 }, opacity: 1,
      size: marked ? y.map((_, k) => isolated(k) ? 7 : 0) : 0,
    },
  };
}

const total = (name, field, colour, more) => line(name, periods.map(period => period[field] ?? NaN), colour, more, periods);

/** The area between two series, as a closed staircase for each unbroken stretch. */
function band(name, lows, highs, colour) {
  const half = (detailed.length > 1 ? timeOf(detailed[1]) - timeOf(detailed[0]) : data.stepMs) / 2, points = [];
  for (let start = 0, end = 0; start < lows.length; start = ++end) {
    while (known(lows[end])) end++;
    const stretch = upTo(end - start).map(k => start + k);
    for (const k of stretch) points.push([timeOf(detailed[k]) - half, highs[k]], [timeOf(detailed[k]) + half, highs[k]]);
    for (const k of stretch.reverse()) points.push([timeOf(detailed[k]) + half, lows[k]], [timeOf(detailed[k]) - half, lows[k]]);
    if (stretch.length) points.push([timeOf(detailed[start]) - half, highs[start]], null);
  }
  return {
    name, ...columns(points, 'xy'), mode: 'lines', fill: 'toself', fillcolor: faded(colour, 0.22),
    line: { color: faded(colour, 0.5), width: 1 }, hoverinfo: 'skip',
  };
}

const limitLine = y =>
  ({ type: 'line', xref: 'paper', x0: 0, x1: 1, y0: y, y1: y, line: { color: Colour.red, width: 1, dash: 'dash' } });

/** The first shape of every figure is the cursor that marks the chosen period. */
function drawOverTime(id, traces, title, { shapes = [], yaxis = {}, whyEmpty, ...more } = {}) {
  const [first, last] = [timeOf(periods[0]), timeOf(periods.at(-1))];
  const cursor = { type: 'line', yref: 'paper', y0: 0, y1: 1, x0: first, x1: first, visible: false,
    line: { color: Colour.grey, width: 1 } };
  const ticks = periods.length <= 4 ? { tickvals: periods.map(timeOf), tickformat: '%H:%M' } : {};
  const xaxis = axis(
    `Time (UTC${utcOffset})`, { type: 'date', range: [first - data.stepMs / 2, last + data.stepMs / 2], ...ticks });
  timePlots.add(id);
  for (const trace of traces) trace.x = trace.x.map(time => time === null ? null : dateOf(time));
  xaxis.range = xaxis.range.map(dateOf);
  xaxis.tickvals &&= xaxis.tickvals.map(dateOf);
  const layout = { xaxis, yaxis: axis(title, { hoverformat: '.6~g', ...yaxis }), hovermode: 'x unified',
    shapes: [cursor, ...shapes], ...more };
  draw(id, traces, layout, whyEmpty);
}

/** plotly.js reads a number on a date axis in the viewer's own time zone, and a text as it stands. */
const dateOf = time => new Date(time).toISOString().slice(0, -1).replace('T', ' ');

function moveCursors(period) {
  const x = dateOf(timeOf(period));
  for (const id of timePlots) {
    if (byId(id).layout.shapes && periods.length > 1) Plotly.relayout(
      id, { 'shapes[0].x0': x, 'shapes[0].x1': x, 'shapes[0].visible': true });
  }
}

/** The largest series by name, and the others summed. */
function largestFew(names, seriesOf) {
  const all = names.map((name, k) => ({ name: label(name), y: seriesOf(k) }));
  if (all.length <= MAX_NAMED_TRACES) return all;
  const size = new Map(all.map(series => [series, series.y.reduce((sum, y) => sum + (Math.abs(y) || 0), 0)]));
  const rest = all.sort((a, b) => size.get(b) - size.get(a)).splice(MAX_NAMED_TRACES - 1);
  return [...all,
    { name: `${rest.length} others`, y: detailed.map((_, k) => rest.reduce((sum, series) => sum + series.y[k], 0)) }];
}

function drawDispatch(id, owner, whyEmpty) {
  const traces = largestFew(owner.units, unit => owner.output(unit)).map(({ name, y }, k) => detailed.length > MAX_MARKED_PERIODS
    ? line(name, y, PALETTE[k])
    : { type: 'bar', name, x: detailed.map(timeOf), y, marker: { color: PALETTE[k] },
      ...(detailed.length === 1 && { width: 0.5 * data.stepMs }) });
  drawOverTime(id, traces, 'p (MW)', { barmode: 'relative', bargap: detailed.length > 48 ? 0 : 0.15, whyEmpty });
}

function drawSetpoint(id, dso, name, title) {
  const of = prefix => dso.series(prefix + name.toUpperCase()), setpoints = dso.series(name);
  const dots = (caption, y, symbol, color) =>
    ({ name: caption, x: detailed.map(timeOf), y, mode: 'markers', marker: { symbol, color, size: 7 } });
  drawOverTime(id, [
    band('Offered', of('min'), of('max'), Colour.sky),
    line('Setpoint', setpoints, Colour.blue),
    line('Centralized', of('central'), Colour.orange, { dash: 'dot' }),
    dots('Delivered instead', of('delivered').map((y, k) => Math.abs(y - setpoints[k]) > 1e-4 ? y : NaN), 'x', Colour.red),
    dots('Measured', of('measured'), 'circle-open', Colour.green),
  ], title);
}

/** The lowest and the highest value among the DSOs, by period. */
function spread(field) {
  const all = dsos.map(dso => dso.series(field)), extents = detailed.map((_, k) => extent(all.map(series => series[k])));
  return [extents.map(pair => pair[0]), extents.map(pair => pair[1])];
}

function drawDso(dso) {
  const name = label(dso.name), several = dsos.length > 1;
  drawSetpoint('active', dso, 'p', 'p (MW)');
  drawSetpoint('reactive', dso, 'q', 'q (Mvar)');
  drawDispatch('dispatch', dso, 'The log holds no dispatch of this DSO’s units.');
  drawOverTime(
    'energy', largestFew(dso.stores, store => dso.energy(store)).map((series, k) => line(series.name, series.y, PALETTE[k])),
    'Energy (MWh)', { yaxis: { rangemode: 'tozero' }, whyEmpty: 'The log holds no storage of this DSO.' });
  drawOverTime('voltage', [
    band('TSO', tso.series('minVoltage'), tso.series('maxVoltage'), Colour.orange),
    band(name, dso.series('minVoltage'), dso.series('maxVoltage'), Colour.blue),
    line('PCC', dso.series('v'), Colour.blue),
  ], 'v (pu)', { shapes: [dso.minVoltageLimit, dso.maxVoltageLimit].filter(limit => limit > 0).map(limitLine) });
  drawOverTime('loading', [
    line('TSO', tso.series('loading'), Colour.orange),
    ...several ? [line('Any DSO', spread('loading')[1], Colour.grey, { dash: 'dot' })] : [],
    line(name, dso.series('loading'), Colour.blue),
  ], 'Loading (% of rating)',
    { shapes: [limitLine(100)], yaxis: { rangemode: 'tozero' }, whyEmpty: 'No branch with a rating has a flow in the log.' });
  drawOverTime('prices',
    [...several ? [band('All DSOs', ...spread('price'), Colour.grey)] : [], line(name, dso.series('price'), Colour.blue)],
    'Price (currency/MWh)');
}

function drawSystem() {
  drawOverTime('cost', [
    total('Coordinated', 'coordinated', Colour.blue),
    total('Centralized', 'centralized', Colour.orange, { dash: 'dot' }),
    total('Uncoordinated', 'baseline', Colour.grey),
  ], 'Cost (currency/period)', { yaxis: { exponentformat: 'none' } });
  drawOverTime('gap', [total('Gap', 'gap', Colour.blue)], 'Gap (%)',
    { showlegend: false, yaxis: { rangemode: 'tozero', exponentformat: 'e' }, whyEmpty: 'No period has both costs.' });
  drawDispatch('generators', tso, 'The log holds no dispatch of the TSO.');
  drawOverTime('communication', [
    total(iterates ? 'Messages of all rounds' : 'Offers and setpoints', 'exchangeBytes', Colour.blue),
    total('Disclosures to the centralized benchmark', 'centralizedBytes', Colour.orange),
  ], 'Volume (bytes/period)', { yaxis: { rangemode: 'tozero' } });
}
