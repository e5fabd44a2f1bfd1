// An offer as OfferPacker.cs packs it. Points are [p, q, v]; z = (x − center) / scale.

class Polynomial {
  /** `powers` has three letters a term, with A for the power 0. */
  constructor(powers, coefficients) {
    this.powers = Uint8Array.from(powers, letter => letter.charCodeAt(0) - 65);
    this.coefficients = coefficients;
    this.degree = Math.max(0, ...new Set(this.powers));
    this.tables = upTo(3).map(() => new Float64Array(this.degree + 1).fill(1));
  }

  at(z) {
    const { powers, coefficients, tables: [p, q, v] } = this;
    for (let n = 1; n <= this.degree; n++) {
      p[n] = p[n - 1] * z[0];
      q[n] = q[n - 1] * z[1];
      v[n] = v[n - 1] * z[2];
    }
    let sum = 0;
    for (let t = 0; t < coefficients.length; t++) sum += coefficients[t] * p[powers[3 * t]] * q[powers[3 * t + 1]] * v[powers[3 * t + 2]];
    return sum;
  }

  slope(z, along) {
    const moved = step => this.at(z.map((value, k) => k === along ? value + step : value));
    return (moved(1e-5) - moved(-1e-5)) / 2e-5;
  }

  /** Whether an axis appears in one term only, alone and to the first power, so that it is a function of the others. */
  isExplicitIn(along) {
    const terms = upTo(this.coefficients.length).filter(t => this.coefficients[t] !== 0 && this.powers[3 * t + along] > 0);
    return terms.length === 1 && this.powers.subarray(3 * terms[0], 3 * terms[0] + 3).reduce((a, b) => a + b) === 1;
  }
}

function largestPlane(planes, z) {
  let largest = -Infinity;
  for (const plane of planes) largest = Math.max(largest, plane[0] + plane[1] * z[0] + plane[2] * z[1] + plane[3] * z[2]);
  return largest;
}

/** The powers of a piece's monomials, in the order of Quartic.cs. */
const PIECE_POWERS = upTo(5).flatMap(degree => upTo(degree + 1).flatMap(k =>
  upTo(degree - k + 1).map(j => String.fromCharCode(65 + degree - j - k, 65 + j, 65 + k))));

class OfferReader {
  constructor(base64) { [this.bytes, this.at, this.word] = [bytesOf(base64), 0, new DataView(new ArrayBuffer(4))]; }

  get isDone() { return this.at >= this.bytes.length; }

  byte() { return this.bytes[this.at++]; }

  count() { return this.byte() | this.byte() << 8; }

  numbers(length, size) {
    return upTo(length).map(() => {
      for (let place = 0; place < 4; place++) this.word.setUint8(place, place < 4 - size ? 0 : this.byte());
      return this.word.getFloat32(0, true);
    });
  }

  planes() {
    return upTo(this.count()).map(() => {
      const unit = 2 ** (this.byte() << 24 >> 24);
      return upTo(4).map(() => unit * (this.count() << 16 >> 16));
    });
  }

  polynomial(size = 3) {
    const powers = data.powers[this.count()];
    return new Polynomial(powers, this.numbers(powers.length / 3, size));
  }

  /** A mask has 35 bits, too many for JavaScript's shifts. */
  varint() {
    for (let value = 0, unit = 1; ; unit *= 128) {
      const byte = this.byte();
      value += unit * (byte & 127);
      if (!(byte >= 128)) return value;
    }
  }

  signed() {
    const zigzag = this.varint();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  pieces() {
    const pieces = [], length = this.count();
    for (const end = this.at + length; this.at < end;) {
      const mask = this.varint(), unit = 2 ** this.signed();
      const powers = PIECE_POWERS.filter((_, n) => Math.floor(mask / 2 ** n) % 2);
      pieces.push(new Polynomial(powers.join(''), powers.map(() => unit * this.signed())));
    }
    return pieces;
  }
}

function readOffer(base64) {
  const reader = new OfferReader(base64);
  return reader.byte() ? new PieceOffer(reader) : new Offer(reader);
}

/** An offer of pieces. It is drawn in its frame's y, which stands in for z, so that even a sliver fills the lattice. */
class PieceOffer {
  constructor(reader) {
    [this.min, this.max] = upTo(4).map(() => reader.numbers(3, 4));
    this.frame = [reader.polynomial(4), reader.polynomial(4)];
    [this.minPu, this.maxPu, this.baseCost] = reader.numbers(3, 4);
    [this.limits, this.costs] = [reader.pieces(), reader.pieces()];
    this.free = upTo(3).filter(k => k === 2 ? this.maxPu > this.minPu : this.frame[k].slope([0, 0, 0], k) !== 0);
    [this.low, this.high] = [-1, 1].map(side => upTo(3).map(k => this.free.includes(k) ? side : 0));
  }

  levelOf(voltage) { return this.free.includes(2) ? 2 * (voltage - this.minPu) / (this.maxPu - this.minPu) - 1 : 0; }

  toX(y) { return [this.frame[0].at(y), this.frame[1].at(y), this.minPu + (y[2] + 1) / 2 * (this.maxPu - this.minPu)]; }

  settle(y) { return y; }

  holds(y) { return this.limits.every(limit => limit.at(y) <= 0); }

  costAt(y) { return this.baseCost + (this.costs.length ? Math.max(...this.costs.map(piece => piece.at(y))) : 0); }
}

class Offer {
  constructor(reader) {
    [this.min, this.max, this.center, this.scale] = upTo(4).map(() => reader.numbers(3, 4));
    [this.region, this.cuts] = [reader.polynomial(), reader.planes()];
    [this.costTerms, this.costPlanes] = [reader.polynomial(), reader.planes()];
    for (this.equalities = []; !reader.isDone;) this.equalities.push(reader.polynomial());
    [this.low, this.high] = [this.toZ(this.min), this.toZ(this.max)];

    // In a flat region each equality fixes one axis, and the others are free.
    const wide = upTo(3).filter(k => this.max[k] > this.min[k]);
    this.dependent = [];
    for (const equality of this.equalities) {
      const merit = k => (equality.isExplicitIn(k) ? 1e6 : 1) * (k === 2 ? 1e-3 : 1) * Math.abs(equality.slope([0, 0, 0], k));
      this.dependent.push(wide.filter(k => !this.dependent.includes(k)).sort((a, b) => merit(b) - merit(a))[0]);
    }
    this.free = wide.filter(k => !this.dependent.includes(k));
  }

  toZ(x) { return x.map((value, k) => (value - this.center[k]) / this.scale[k]); }

  levelOf(voltage) { return this.toZ([0, 0, voltage])[2]; }

  toX(z) { return z.map((value, k) => this.center[k] + value * this.scale[k]); }

  /** Moves the dependent axes of z onto the equalities, by Newton's method. */
  settle(z) {
    for (let round = 0; round < 4 && this.equalities.length; round++) {
      this.equalities.forEach((equality, k) => z[this.dependent[k]] -= equality.at(z) / equality.slope(z, this.dependent[k]));
    }
    return z;
  }

  /** Whether a settled point, whose free axes lie in the box, is offered. The margin covers the packing's rounding. */
  holds(z) {
    return largestPlane(this.cuts, z) <= 3e-4
      && this.dependent.every(k => z[k] >= this.low[k] - 1e-3 && z[k] <= this.high[k] + 1e-3)
      && this.region.at(z) <= 0;
  }

  costAt(z) { return this.costTerms.at(z) + (this.costPlanes.length ? largestPlane(this.costPlanes, z) : 0); }
}
