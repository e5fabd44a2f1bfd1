// Wires the controls of a run's report to its figures.

const picker = byId('dso'), slider = byId('period'), playButton = byId('play');
const chosenPeriod = () => withOffers[slider.valueAsNumber];
const chosenDso = () => dsos[picker.selectedIndex];

function drawPeriod() {
  const period = chosenPeriod(), dso = chosenDso();
  const status = Object.assign(document.createElement('b'), {
    textContent: period.status.replaceAll('_', ' '),
    className: ['ok', 'rebalanced', 'cleared', 'delivered'].includes(period.status) ? 'good' : 'bad',
  });
  byId('moment').replaceChildren(`${period.period} · ${period.time.replace('T', ' ').replace(/:00(?=[+-])/, ' UTC')} · `, status);
  byId('sequence-period').textContent = `of period ${period.period}`;
  drawSequence(period, dso);
  drawConvergence(period);
  drawGrids(period, dso);
  if (!byId('offer-figures').hidden) drawOfferOf(period, dso);
}

function drawOfferOf(period, dso) {
  const point = (...fields) => fields.map(field => dso.value(period, field));
  const setpoint = point('p', 'q', 'v'), offer = dso.offer(period);
  const voltage = known(setpoint[2]) ? setpoint[2] : offer?.center[2];
  byId('slice-voltage').textContent = offer ? `at ${known(setpoint[2]) ? 'the setpoint’s ' : ''}${voltage.toFixed(4)} pu` : '';

  // The axes span all periods, so that the slider shows the region move.
  const ranges = ['P', 'Q'].map(name => extent(['min', 'max', 'central'].flatMap(prefix => dso.series(prefix + name))));
  drawOffer(offer, voltage, [
    { name: 'Centralized optimum', points: [point('centralP', 'centralQ', 'centralV')],
      marker: { symbol: 'diamond-open', size: 9, color: Colour.ink, line: { width: 2 } } },
    { name: 'Setpoint', points: [setpoint], marker: { size: 7, color: Colour.red } },
  ], [...ranges, [offer?.min[2], offer?.max[2]]], 0.62, 'This DSO sent no offer in this period.');
}

function showDso() {
  byId('dso-heading').textContent = `${chosenDso().name} over time`;
  drawPeriod();
  drawTaps(chosenDso());
  drawForecast(chosenDso());
  drawDso(chosenDso());
  showStores(chosenDso());
  moveCursors(chosenPeriod());
}

function goToTime(date) {
  const distance = k =>
    Math.abs(timeOf(withOffers[k]) - Date.parse(`${date}${date.length === 10 ? 'T00:00' : ''}Z`.replace(' ', 'T')));
  slider.value = upTo(withOffers.length).reduce((best, k) => distance(k) < distance(best) ? k : best);
  drawPeriod();
  moveCursors(chosenPeriod());
}

let playing = null;

function playNext() {
  slider.value = (slider.valueAsNumber + 1) % withOffers.length;
  drawPeriod();
  playing = setTimeout(playNext, 200);
}

playButton.onclick = () => {
  playButton.textContent = playing ? 'Play' : 'Pause';
  if (!playing) return playNext();
  clearTimeout(playing);
  playing = null;
  moveCursors(chosenPeriod());
};

for (const dso of dsos) picker.add(new Option(dso.name));
slider.max = withOffers.length - 1;
slider.disabled = playButton.disabled = withOffers.length < 2;
slider.oninput = oncePerFrame(drawPeriod);
slider.onchange = oncePerFrame(() => moveCursors(chosenPeriod()));
picker.onchange = showDso;
storePicker.onchange = () => {
  drawStore(chosenDso());
  moveCursors(chosenPeriod());
};

// The answer at the top shows before the figures are drawn.
setTimeout(() => {
  drawSystem();
  drawRounds();
  showDso();
  for (const id of timePlots) byId(id).on('plotly_click', click => goToTime(click.points[0].x));
  document.body.dataset.ready = 'true';
});
