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

class Offer {
  constructor(base64) {
    const bytes = bytesOf(base64), word = new DataView(new ArrayBuffer(4));
    let at = 0;
    const count = () => bytes[at++] | bytes[at++] << 8;
    const number = size => {
      for (let place = 0; place < 4; place++) word.setUint8(place, place < 4 - size ? 0 : bytes[at++]);
      return word.getFloat32(0, true);
    };
    const numbers = (length, size) => upTo(length).map(() => number(size));
    const planes = () => upTo(count()).map(() => {
      const unit = 2 ** (bytes[at++] << 24 >> 24);
      return upTo(4).map(() => unit * (count() << 16 >> 16));
    });
    const polynomial = () => {
      const powers = data.powers[count()];
      return new Polynomial(powers, numbers(powers.length / 3, 3));
    };

    [this.min, this.max, this.center, this.scale] = upTo(4).map(() => numbers(3, 4));
    [this.region, this.cuts, this.costTerms, this.costPlanes] = [polynomial(), planes(), polynomial(), planes()];
    for (this.equalities = []; at < bytes.length;) this.equalities.push(polynomial());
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
