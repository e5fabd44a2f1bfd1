// Reads what RunReport.cs and OperatorRows.cs wrote.

const periods = data.periods;

/** The periods that hold the operators' rows, and those that hold offers too: all, unless the run is very large. */
const detailed = periods.filter(period => period.rows !== undefined);
const withOffers = periods.filter(period => period.offers !== undefined);
for (const period of detailed) period.rows = singlesOf(period.rows);

class Operator {
  constructor(layout, index, start) {
    Object.assign(this, layout, { index, start, fields: index < 0 ? data.tsoFields : data.dsoFields });
    this.end = start + this.fields.length + this.units.length + 3 * this.stores.length + this.taps.length;
  }

  value(period, field) { return period.rows[this.start + this.fields.indexOf(field)]; }

  series(field) { return this.column(this.fields.indexOf(field)); }

  output(unit) { return this.column(this.fields.length + unit); }

  energy(store) { return this.column(this.fields.length + this.units.length + 3 * store); }

  planned(store) { return this.column(this.fields.length + this.units.length + 3 * store + 1); }

  worth(store) { return this.column(this.fields.length + this.units.length + 3 * store + 2); }

  position(tap) { return this.column(this.end - this.start - this.taps.length + tap); }

  column(offset) { return detailed.map(period => period.rows[this.start + offset]); }

  /** Its offer in a period, or null. One that did not change is stored once, with `true` in the later periods. */
  offer(period) {
    let at = withOffers.indexOf(period);
    if (!period.offers[this.index]) return null;
    while (typeof withOffers[at].offers[this.index] !== 'string') at--;
    return readOffer(withOffers[at].offers[this.index]);
  }
}

const operators = [];
for (const layout of data.operators) operators.push(new Operator(layout, operators.length - 1, operators.at(-1)?.end ?? 0));
const [tso, ...dsos] = operators;

// The time axes keep the first period's offset throughout, so that a clock change neither folds nor tears them.
const utcOffset = periods[0].time.slice(19);
const origin = Date.parse(`${periods[0].time.slice(0, 19)}Z`);
const timeOf = period => origin + (period.period - periods[0].period) * data.stepMs;
