// The histograms of a study.

function histogram(name, values, colour, more) {
  return { type: 'histogram', name, x: Array.from(values).filter(known), marker: { color: colour }, nbinsx: 50, ...more };
}

const milliseconds = base64 => singlesOf(base64).map(seconds => 1000 * seconds);

draw('gap', [histogram('Gap', singlesOf(data.gapPercent), Colour.blue)],
  { xaxis: axis('Gap (%)', { exponentformat: 'e' }), yaxis: axis('Draws (count)'), showlegend: false, bargap: 0.05 },
    'No draw has both costs.');
draw('time', [
  histogram('Clearing', milliseconds(data.clearingSeconds), Colour.blue, { opacity: 0.65, bingroup: 'time' }),
  histogram('Centralized', milliseconds(data.centralizedSeconds), Colour.orange, { opacity: 0.65, bingroup: 'time' }),
], { xaxis: axis('Time (ms)', { rangemode: 'tozero' }), yaxis: axis('Draws (count)'), barmode: 'overlay', bargap: 0.05 },
  'No draw was solved.');
document.body.dataset.ready = 'true';
