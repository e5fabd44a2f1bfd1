// The one-line diagrams of the chosen DSO and of the TSO, from what GridFrames.cs wrote.

const MAX_NUMBERED_BUSES = 70, MAX_NAMED_UNITS = 12, MAX_PRICED_LIMITS = 6;
const LIMIT_KINDS = ['rating', 'upper voltage', 'lower voltage'];
const VOLTAGE_SCALE = [[0, Colour.blue], [0.5, '#f7f7f7'], [1, Colour.red]];
const BRANCH_CLASSES = [
  { name: 'Below 50 %', holds: loading => loading < 50, line: { color: Colour.green, width: 2 } },
  { name: '50–80 %', holds: loading => loading < 80, line: { color: Colour.sky, width: 3 } },
  { name: '80–95 %', holds: loading => loading < 95, line: { color: Colour.orange, width: 4 } },
  { name: 'From 95 % of rating', holds: known, line: { color: Colour.red, width: 5 } },
  { name: 'No loading', holds: () => true, line: { color: Colour.grey, width: 1.5 } },
  { name: 'Open', line: { color: '#b9c3ce', width: 1, dash: 'dot' } },
];

/** IEEE 754 half precision, without a sign. */
const halfOf = bits => bits < 1024 ? bits * 2 ** -24 : (1 + bits % 1024 / 1024) * 2 ** ((bits >> 10) - 15);

class Diagram {
  constructor(owner) {
    Object.assign(this, data.grids[owner.index + 1], { owner });
    this.open = new Set(this.open);
    Object.assign(this, layOut(this));
  }

  /** Voltages, flows and binding limits; NaN and none where the operator has no state. */
  stateIn(frame) {
    const packed = frame?.states[this.owner.index + 1], [buses, branches] = [this.buses.length, this.from.length];
    const bytes = bytesOf(packed || '').buffer, words = new Uint16Array(bytes);
    const limits = new Float32Array(bytes.slice(2 * (buses + branches)));
    return {
      solved: Boolean(packed),
      voltage: upTo(buses).map(k => words[k] / 1e4 || NaN),
      flow: upTo(branches).map(k => packed ? halfOf(words[buses + k]) : NaN),
      limits: upTo(limits.length / 3).map(k => ({ kind: limits[3 * k], at: limits[3 * k + 1], price: limits[3 * k + 2] })),
    };
  }

  busTitle(k) { return titled(`Bus ${this.buses[k]}`, this.busNames?.[k]); }

  branchTitle(k) {
    return titled(`Branch ${k + 1} (${this.buses[this.from[k]]}–${this.buses[this.to[k]]})`, this.branchNames?.[k]);
  }

  at(bus) { return [this.x[bus], this.y[bus]]; }

  middle(branch) { return this.paths[branch].at(-2); }

  branchTraces({ flow }) {
    const loading = flow.map((mva, k) => this.ratings[k] ? 100 * mva / this.ratings[k] : NaN), all = upTo(flow.length);
    const classOf = k => this.open.has(k) ? BRANCH_CLASSES.at(-1) : BRANCH_CLASSES.find(kind => kind.holds(loading[k]));
    const told = k => this.open.has(k) ? 'open' : !known(flow[k]) ? ''
      : `${flow[k].toPrecision(3)} MVA${known(loading[k]) ? `, ${loading[k].toFixed(0)} % of ${+this.ratings[k].toPrecision(4)}` : ''}`;

    // Laterals of one bus share a drop, where the more loaded must lie on top.
    const lines = [5, 4, 0, 1, 2, 3].map(rank => ({
      name: BRANCH_CLASSES[rank].name, line: BRANCH_CLASSES[rank].line, legendrank: rank + 1, mode: 'lines', hoverinfo: 'skip',
      ...columns(all.filter(k => classOf(k) === BRANCH_CLASSES[rank]).flatMap(k => [...this.paths[k], null]), 'xy'),
    }));
    return [...lines, {
      name: 'Branches', ...columns(all.map(k => this.middle(k)), 'xy'), customdata: loading, mode: 'markers', showlegend: false,
      marker: { size: 6, opacity: 0, color: Colour.grey },
      hoverinfo: 'text', hovertext: all.map(k => `${label(this.branchTitle(k), 90)}<br>${told(k)}`),
    }];
  }

  busTraces({ voltage, solved }, period) {
    const count = this.buses.length, size = count <= MAX_NUMBERED_BUSES ? 13 : count <= 200 ? 9 : 6, all = upTo(count);
    const unitsAt = all.map(() => []), { owner } = this, outline = { color: Colour.ink, width: size > 6 ? 1 : 0.5 };
    for (const [unit, bus] of this.units.entries()) {
      const mw = period.rows[owner.start + owner.fields.length + unit];
      unitsAt[bus].push(`<br>${label(owner.units[unit], 60)}${known(mw) ? `: ${mw.toFixed(3)} MW` : ''}`);
    }

    const told = k => `${label(this.busTitle(k), 90)}${known(voltage[k]) ? `<br>${voltage[k].toFixed(4)} pu` : ''}`;
    const around = (name, buses, symbol, color) => ({
      name, ...columns(buses.map(k => this.at(k)), 'xy'), mode: 'markers', hoverinfo: 'skip',
      marker: { symbol, color, size: size + 8, line: { width: 2 } },
    });
    const scale = {
      color: voltage, colorscale: VOLTAGE_SCALE, cmin: this.voltageRange[0], cmax: this.voltageRange[1],
      colorbar: { title: { text: 'v (pu)' }, thickness: 12, outlinewidth: 0, len: 200, lenmode: 'pixels' },
    };
    return [
      around(owner === tso ? 'Generator' : 'Unit', all.filter(k => unitsAt[k].length), 'square-open', Colour.purple),
      around(owner === tso ? 'DSO' : 'PCC', owner === tso ? this.dsos : [this.root], 'diamond-open', Colour.ink),
      {
        name: 'Buses', x: this.x, y: this.y, showlegend: false, marker: { size, line: outline, color: '#fff', ...solved && scale },
        mode: count <= MAX_NUMBERED_BUSES ? 'markers+text' : 'markers', text: this.buses.map(String), cliponaxis: false,
        textposition: 'bottom right', textfont: { size: 11, color: '#566573' },
        hoverinfo: 'text', hovertext: all.map(k => told(k) + unitsAt[k].slice(0, MAX_NAMED_UNITS).join('')),
      },
    ];
  }

  /** The names of the units, and on the TSO's grid of the DSOs, if they are few. */
  nameTags() {
    const named = [this.units.map((bus, k) => [bus, this.owner.units[k]]), (this.dsos ?? []).map((bus, k) => [bus, dsos[k].name])];
    const byBus = new Map();
    for (const [bus, name] of named.filter(group => group.length <= MAX_NAMED_UNITS).flat()) {
      byBus.set(bus, [...byBus.get(bus) ?? [], label(name, 18)]);
    }
    return [...byBus].filter(([bus]) => known(this.x[bus])).map(([bus, names]) => ({
      x: this.x[bus], y: this.y[bus], text: names.join('<br>'), showarrow: false, yanchor: 'bottom', yshift: 11,
      font: { size: 11 }, bgcolor: '#ffffffb0', borderpad: 0,
    }));
  }

  draw(id, period, frame) {
    const state = this.stateIn(frame), limits = state.limits.sort((a, b) => b.price - a.price);
    const where = limit => limit.kind ? this.at(limit.at) : this.middle(limit.at);
    const marks = {
      name: 'Binding limit', ...columns(limits.map(where), 'xy'), mode: 'markers', hoverinfo: 'skip',
      marker: { symbol: 'circle-open', size: 30, color: Colour.red, line: { width: 3 } },
    };
    const [low, high] = extent(this.y), rows = this.rightAngles ? high - low + 1 : 2.5 * Math.sqrt(this.buses.length);
    const height = Math.round(Math.min(this.rightAngles ? 900 : 700, Math.max(280, 100 + rows * (this.rightAngles ? 55 : 35))));
    const margin = (high - low) * 30 / height + (this.rightAngles ? 0.2 : 0);
    byId(id).style.height = `${height}px`;
    draw(id, [...this.branchTraces(state), ...this.busTraces(state, period), marks], {
      height, margin: { l: 10, r: 10, t: 30, b: 10 }, hovermode: 'closest', uirevision: `${this.owner.index}`,
      xaxis: { visible: false }, annotations: this.nameTags(),
      yaxis: { visible: false, ...this.fromFile ? { scaleanchor: 'x' } : { range: [low - margin, high + 1.5 * margin] } },
    });

    const priced = ({ kind, at, price }) => `${kind ? this.busTitle(at) : this.branchTitle(at)}, ${LIMIT_KINDS[kind]}: `
      + (known(price) ? `${(kind ? price / 100 : price).toFixed(2)} an hour for ${kind ? '0.01 pu' : '1 MVA'} more` : 'price unknown');
    const more = limits.length > MAX_PRICED_LIMITS ? [`${limits.length - MAX_PRICED_LIMITS} more in limits.csv`] : [];
    byId(`${id}-limits`).textContent = !state.solved ? 'No dispatch in this period.'
      : [...limits.slice(0, MAX_PRICED_LIMITS).map(priced), ...more].join(' · ');
  }
}

const titled = (number, name) => name ? `${number} ‘${name}’` : number;

/** A page that lacks the chosen period's state shows the last one before it, and says so. */
function drawGrids(chosen, dso) {
  const frame = data.frames.findLast(kept => kept.period <= chosen.period);
  const period = frame && frame.period !== chosen.period ? withOffers.find(other => other.period === frame.period) : chosen;
  for (const [id, owner] of [['dso-grid', dso], ['tso-grid', tso]]) {
    if (byId(`${id}-figure`).hidden = !data.grids[owner.index + 1]) continue;
    byId(`${id}-period`).textContent = `of ${owner === tso ? 'the TSO' : owner.name} in period ${period.period}`
      + (period === chosen ? '' : ', the last before this one that the page holds');
    (owner.diagram ??= new Diagram(owner)).draw(id, period, frame);
  }
}
