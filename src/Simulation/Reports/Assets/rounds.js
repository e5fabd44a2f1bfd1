// How many rounds the periods took and how long on the links, and how an iterating scheme came to agree.

const hasOffers = withOffers.some(period => period.offers.some(Boolean));
const iterates = periods.some(period => period.rounds > (period.outlook ? 2 : 1) || period.residuals !== undefined);
const hasResiduals = periods.some(period => period.residuals !== undefined);

// A scheme without offers has no region to show, and one without residuals no convergence.
byId('offer-figures').hidden = iterates && !hasOffers;
for (const id of ['active', 'reactive']) byId(id).parentElement.querySelector('small').hidden = iterates && !hasOffers;
byId('convergence-figures').hidden = !hasResiduals;

function drawRounds() {
  const most = extent(periods.map(period => period.rounds))[1];
  drawOverTime('rounds', [total('Rounds', 'rounds', Colour.blue)], 'Rounds',
    { showlegend: false, yaxis: { rangemode: 'tozero', ...most <= 5 && { dtick: 1 } } });
  const timed = periods.some(period => period.linkSeconds > 0);
  drawOverTime('link-time', timed ? [total('Link time', 'linkSeconds', Colour.blue)] : [], 'Link time (s/period)',
    { showlegend: false, yaxis: { rangemode: 'tozero' }, whyEmpty: 'The links are instant.' });
}

function drawConvergence(period) {
  if (!hasResiduals) return;
  const pairs = singlesOf(period.residuals ?? ''), rounds = upTo(pairs.length / 2);

  // A residual of exactly zero has no place on a logarithmic axis.
  const trace = (name, offset, color) => ({
    name, x: rounds, y: rounds.map(round => pairs[2 * round + offset] || NaN), line: { color, width: 2 },
    mode: rounds.length <= MAX_MARKED_PERIODS ? 'lines+markers' : 'lines', marker: { size: 5 },
  });
  byId('convergence-period').textContent =
    `of period ${period.period}, in ${period.rounds} round${period.rounds === 1 ? '' : 's'}`;
  draw('convergence', [trace('Primal residual', 0, Colour.blue), trace('Dual residual', 1, Colour.orange)], {
    xaxis: axis('Round', { zeroline: false, ...rounds.length <= 10 && { dtick: 1 } }),
    yaxis: axis('Residual', { type: 'log', exponentformat: 'power', hoverformat: '.3~g' }),
    hovermode: 'x unified',
  }, 'This period has no residuals.');
}
