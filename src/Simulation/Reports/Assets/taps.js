// Where a DSO's tap changers stood. The figure is there only if some DSO has any.

byId('tap-figures').hidden = !dsos.some(dso => dso.taps.length > 0);

function drawTaps(dso) {
  if (byId('tap-figures').hidden) return;
  const traces = dso.taps.slice(0, MAX_NAMED_TRACES)
    .map((name, tap) => line(label(name), dso.position(tap), PALETTE[tap], { shape: 'hvh' }));
  const [low, high] = extent(traces.flatMap(trace => trace.y));
  drawOverTime('taps', traces, 'Position',
    { yaxis: { dtick: Math.ceil((high - low + 1) / 10) || 1 }, whyEmpty: 'The log holds no tap changer of this DSO.' });
}
