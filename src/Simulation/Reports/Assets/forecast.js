// What a DSO expected, was asked for and delivered. The figures are there only in a run that can rebalance.
byId('forecast-figures').hidden = !data.rebalances;

function drawForecast(dso) {
  if (!data.rebalances) return;
  const [setpoints, delivered] = [dso.series('p'), dso.series('deliveredP')];
  drawOverTime('forecast', [
    line('Forecast surplus', dso.series('forecastP'), Colour.orange, { dash: 'dot' }),
    line('Actual surplus', dso.series('actualP'), Colour.orange),
    line('Setpoint', setpoints, Colour.blue, { dash: 'dot' }),
    line('Delivery', delivered, Colour.blue),
  ], 'p (MW)');
  const y = delivered.map((mw, k) => Math.abs(mw - setpoints[k]) <= 1e-4 ? 0 : mw - setpoints[k]);
  drawOverTime('imbalance', [{ type: 'bar', name: 'Imbalance', x: detailed.map(timeOf), y, marker: { color: Colour.red } }],
    'p (MW)', { showlegend: false, whyEmpty: 'The log holds no delivery of this DSO.' });
}
