// The runs of a sweep or a comparison, against what was varied.

const FIGURES = [
  { key: 'cost', title: 'Cost', unit: 'currency', digits: 2, whyEmpty: 'No run has a cost.' },
  { key: 'gap', title: 'Gap', unit: '%', digits: 4, whyEmpty: 'No run has a centralized cost.', fromZero: true },
  { key: 'captured', title: 'Value captured', unit: '%', digits: 2, whyEmpty: 'No run has a value of flexibility to capture.' },
  { key: 'curtailed', title: 'Curtailed', unit: 'MWh', digits: 3, whyEmpty: 'No run was finished.', fromZero: true },
  { key: 'bytes', title: 'Exchanged', unit: 'bytes', digits: 0, fromZero: true },
  { key: 'rounds', title: 'Rounds', unit: 'count', digits: 1, fromZero: true },
];
const SYMBOLS = ['circle', 'square', 'diamond', 'triangle-up'];
const MOST_IN_LEGEND = 12;

// What a row can be drawn against. Runs that are compared may differ in several inputs at once, so their names count too.
const inputs = data.varied.map((title, k) => ({ title, of: row => row.values[k] }));
const byName = { title: 'Run', of: row => row.name };
const choices = data.isSweep ? inputs : [...inputs, byName];
const valuesOf = choice => [...new Set(data.rows.map(choice.of))];
const isNumeric = choice => choice !== byName && valuesOf(choice).every(text => text !== '' && known(Number(text)));

function drawFigures() {
  const against = choices[byId('against').selectedIndex];
  const others = against === byName ? [] : inputs.filter(input => input !== against);
  const numeric = isNumeric(against);
  const ticks = against === byName ? data.rows.map(byName.of) : valuesOf(against);
  const xOf = row => numeric ? Number(against.of(row)) : against === byName ? data.rows.indexOf(row) : ticks.indexOf(against.of(row));
  const series = new Map();
  for (const row of [...data.rows].sort((a, b) => xOf(a) - xOf(b))) {
    const name = others.map(input => input.of(row)).join(' · ');
    series.set(name, [...series.get(name) ?? [], row]);
  }

  byId('series').textContent = others.length ? `A colour for each ${others.map(input => input.title).join(' · ')}` : '';
  const named = { tickvals: upTo(ticks.length), ticktext: ticks.map(text => label(text)), range: [-0.5, ticks.length - 0.5] };
  for (const { key, title, unit, digits, whyEmpty, fromZero } of FIGURES) {
    const traces = [...series].map(([name, rows], k) => ({
      type: 'scatter',
      mode: numeric ? 'lines+markers' : 'markers',
      name: label(name, 40) || title,
      x: rows.map(xOf),
      y: rows.map(row => row[key] ?? null),
      text: rows.map(row => label(data.isSweep ? row.values.join(' · ') : row.name, 80)),
      hovertemplate: `%{text}<br>%{y:,.${digits}f}<extra></extra>`,
      cliponaxis: false,
      line: { color: PALETTE[k % PALETTE.length] },
      marker: {
        size: numeric ? 8 : 12,
        color: PALETTE[k % PALETTE.length],
        symbol: rows.map(row => SYMBOLS[Math.floor(k / PALETTE.length) % SYMBOLS.length] + (row.cause === null ? '' : '-open')),
      },
    }));
    draw(key, traces, {
      xaxis: axis(label(against.title, 70), numeric ? {} : { ...named, zeroline: false }),
      yaxis: axis(`${title} (${unit})`, {
        rangemode: fromZero ? 'tozero' : 'normal', exponentformat: key === 'gap' ? 'e' : 'none', separatethousands: true,
      }),
      showlegend: series.size > 1 && series.size <= MOST_IN_LEGEND,
    }, whyEmpty);
  }
}

function addCell(line, tag, textContent, className = '') {
  return line.appendChild(Object.assign(document.createElement(tag), { textContent, className }));
}

function fillTable() {
  const head = document.querySelector('#runs thead').insertRow();
  addCell(head, 'th', data.isSweep ? 'Report' : 'Run');

  // A long path may break after each full stop.
  for (const input of inputs) {
    addCell(head, 'th', '').append(...input.title.split(/(?<=\.)/).flatMap(part => [part, document.createElement('wbr')]));
  }
  addCell(head, 'th', 'Feasible periods', 'number');
  FIGURES.forEach(({ title, unit }) => addCell(head, 'th', unit.startsWith('c') ? title : `${title} (${unit})`, 'number'));
  addCell(head, 'th', 'Status');

  const formats = FIGURES.map(({ digits }) =>
    new Intl.NumberFormat('en', { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: 'negative' }));
  for (const [k, row] of data.rows.entries()) {
    const line = document.querySelector('#runs tbody').insertRow(), name = data.isSweep ? `Run ${k + 1}` : row.name;
    addCell(line, 'td', '').append(row.link ? Object.assign(document.createElement('a'), { href: row.link, textContent: name }) : name);
    row.values.forEach(value => addCell(line, 'td', value));
    addCell(line, 'td', known(row.feasible) ? `${row.feasible} of ${row.periods}` : '–', 'number');
    FIGURES.forEach(({ key }, n) => addCell(line, 'td', known(row[key]) ? formats[n].format(row[key]) : '–', 'number'));
    addCell(line, 'td', row.cause ?? 'ok', row.cause === null ? '' : 'failed');
  }
}

// A sweep opens against the input with the most values, a number before a word; a comparison against its one input, or by run.
const rank = choice => valuesOf(choice).length + (isNumeric(choice) ? 0.5 : 0);
const first = data.isSweep || inputs.length === 1 ? inputs.reduce((best, next) => rank(next) > rank(best) ? next : best) : byName;
byId('against').append(...choices.map(choice => new Option(choice.title, '', false, choice === first)));
byId('against').onchange = drawFigures;
drawFigures();
fillTable();
document.body.dataset.ready = 'true';
