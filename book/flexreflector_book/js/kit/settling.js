// The 95 % level takes too long for one frame, so it is finished while the figure rests.

/** The figure's own mountings, as far as they have come. @param {Figure} figure */
function mountingsOf(figure) {
  const { state } = figure;
  const inputs = [state.scene, state.plates, state.values.uplink];
  return figure.remember("mountings", inputs, () => new Mountings(state));
}

/** Finish some mountings, and then draw the figure again. @param {Figure} figure @param {Mountings[]} all */
function settle(figure, all) {
  clearTimeout(figure.settling);
  const open = all.find((mountings) => !mountings.isSettled);
  figure.readouts.parent.ariaBusy = `${!!open}`;
  if (!open) return;
  const work = () => {
    if (figure.moving) return;
    open.advance();
    if (!open.isSettled) return void (figure.settling = setTimeout(work));
    figure.invalidate();
    figure.flush();
  };
  figure.settling = setTimeout(work);
}

/** It is grey while it is rough. @param {Figure} figure @param {string} name @param {(dbm: number) => string} text */
function levelReadout(figure, name, text) {
  const { percentiles, isSettled } = mountingsOf(figure);
  readout(figure, name, text(percentiles.down[5]), isSettled ? "turn" : "muted", "level");
}
