// One period's messages as a sequence diagram, with the chosen DSO and its neighbours in lanes of their own.

const MAX_LANES = 4;

function lanesAround(dso) {
  const first = Math.max(0, Math.min(dso.index - 1, dsos.length - MAX_LANES)), own = dsos.slice(first, first + MAX_LANES);
  const others = dsos.filter(other => !own.includes(other));
  return [
    ...own.map(member => ({ name: label(member.name, 20), members: [member] })),
    ...others.length
      ? [{ name: others.length === 1 ? label(others[0].name, 20) : `${others.length} other DSOs`, members: others }]
      : [],
  ];
}

/** Lane 0 is the TSO, and the last one the benchmark. A message from a lane to itself is a note. */
function messagesOf(period, lanes) {
  const central = lanes.length + 1, messages = [];
  const send = (from, to, members, field, kind, colour, detail = '') => {
    const sizes = members.map(member => member.value(period, field)).filter(known), bytes = sizes.reduce((a, b) => a + b, 0);
    const what = sizes.length === 1 ? kind : `${sizes.length} ${kind.replace(/y$/, 'ie')}s`;
    if (sizes.length) messages.push(
      { from, to, colour, text: `${what}${sizes.length === 1 ? detail : ''} · ${bytes.toLocaleString('en')} bytes` });
  };
  lanes.forEach(({ members }, k) => send(k + 1, 0, members, 'upOutlookBytes', 'outlook', Colour.purple));
  lanes.forEach(({ members }, k) => send(0, k + 1, members, 'downOutlookBytes', 'outlook', Colour.purple));
  lanes.forEach(({ members }, k) => send(k + 1, 0, members, 'offerBytes', 'offer', Colour.blue));

  // The rounds of an iteration are summed into one arrow each way.
  const signals = (from, to, members, way, colour) => {
    const [count, bytes] = ['Signals', 'SignalBytes'].map(
      field => members.reduce((sum, member) => sum + (member.value(period, way + field) || 0), 0));
    const text = `${count.toLocaleString('en')} signal${count === 1 ? '' : 's'} · ${bytes.toLocaleString('en')} bytes`;
    if (count) messages.push({ from, to, colour, text });
  };
  lanes.forEach(({ members }, k) => signals(k + 1, 0, members, 'up', Colour.blue));
  lanes.forEach(({ members }, k) => signals(0, k + 1, members, 'down', Colour.orange));
  if (period.unsettled) messages.push({ from: 0, to: 0, colour: Colour.red, text: period.unsettled.replaceAll('_', ' ') });
  lanes.forEach(({ members }, k) => {
    const [p, q, v] = [...'pqv'].map(field => members[0].value(period, field).toFixed(field === 'v' ? 3 : 2));
    send(0, k + 1, members, 'setpointBytes', 'setpoint', Colour.green, members.length === 1
      ? ` ${p} MW, ${q} Mvar, ${v} pu`
      : '');
  });
  lanes.forEach(({ members }, k) => {
    const failures = members.map(member => period.failures[member.index]).filter(Boolean);
    const text = members.length === 1 ? failures[0]?.replaceAll('_', ' ') : `${failures.length} failed`;
    if (failures.length) messages.push({ from: k + 1, to: k + 1, colour: Colour.red, text });
  });
  if (data.rebalances) lanes.forEach(({ members }, k) => send(k + 1, 0, members, 'deliveryBytes', 'delivery', Colour.sky));
  [{ members: [tso] }, ...lanes].forEach(
    ({ members }, k) => send(k, central, members, 'disclosureBytes', 'disclosure', Colour.grey));
  return messages;
}

function drawSequence(period, dso) {
  const lanes = lanesAround(dso), messages = messagesOf(period, lanes), bottom = messages.length + 0.6;
  const names = ['TSO', ...lanes.map(lane => lane.name), ...known(period.centralizedBytes) ? ['Centralized benchmark'] : []];
  const box = (x, y, text, colour) => ({ x, y, text, showarrow: false, bgcolor: '#fff', bordercolor: colour, borderpad: 4 });
  const annotations = messages.flatMap(({ from, to, text, colour }, k) => from === to ? [box(from, k + 1, text, colour)] : [
    { x: to, y: k + 1, ax: from, ay: k + 1, axref: 'x', ayref: 'y', text: '', arrowcolor: colour, arrowhead: 2, arrowwidth: 1.6 },
    { x: Math.min(from, to), y: k + 1, text, showarrow: false, xanchor: 'left', yanchor: 'bottom', xshift: 12, yshift: 1,
      bgcolor: '#fff' },
  ]);
  const lifelines = {
    ...columns(names.flatMap((_, x) => [[x, -0.3], [x, bottom], null]), 'xy'), mode: 'lines', hoverinfo: 'skip',
      line: { color: '#c5ced8', width: 1.5 },
  };
  const height = 70 + 30 * messages.length;
  byId('sequence').style.height = `${height}px`;
  draw('sequence', [lifelines], {
    height, showlegend: false, margin: { l: 8, r: 8, t: 8, b: 8 },
    xaxis: { visible: false, fixedrange: true, range: [-0.4, names.length - 0.5] },
    yaxis: { visible: false, fixedrange: true, range: [bottom, -0.9] },
    annotations: [...names.map((name, x) => box(x, -0.3, `<b>${name}</b>`, Colour.grey)), ...annotations],
  });
}
