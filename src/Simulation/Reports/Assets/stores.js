// One store of the chosen DSO: its plan against what happened, with the price and what it took its energy to be worth.

const storePicker = byId('store');
byId('store-figures').hidden = !dsos.some(dso => dso.stores.length > 0);

function drawStore(dso) {
  if (byId('store-figures').hidden) return;
  const store = storePicker.selectedIndex, whyEmpty = 'The log holds no storage of this DSO.';
  const of = series => store < 0 ? [] : series(store);
  drawOverTime('plan', [
    line('Stored', of(k => dso.energy(k)), Colour.blue),
    line('Planned', of(k => dso.planned(k)), Colour.orange, { dash: 'dot' }),
  ], 'Energy (MWh)', { yaxis: { rangemode: 'tozero' }, whyEmpty });
  drawOverTime('worth', [
    line('Price at the PCC', of(() => dso.series('price')), Colour.blue),
    line('Worth of stored energy', of(k => dso.worth(k)), Colour.orange, { dash: 'dot' }),
  ], 'Price (currency/MWh)', { whyEmpty });
}

function showStores(dso) {
  storePicker.replaceChildren(...dso.stores.map(name => new Option(name)));
  storePicker.disabled = dso.stores.length < 2;
  drawStore(dso);
}
