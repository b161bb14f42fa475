// How the table looks. Every colour is the theme's.

export const TABLE_STYLE = `
  ha-card {
    display: flex; flex-direction: column; overflow: hidden; font-size: 13px;
    --surface: var(--card-background-color);
    --bad: color-mix(in srgb, var(--error-color) 85%, var(--primary-text-color));
  }
  ha-card.full {
    border: 0; border-radius: 0;
    height: calc(
      100dvh - var(--header-height, 56px) - var(--safe-area-inset-top, 0px) -
        var(--safe-area-inset-bottom, 0px)
    );
  }
  input[type=checkbox] { width: 16px; height: 16px; margin: 0; accent-color: var(--primary-color); }
  button.plain { width: 32px; padding: 0; border: 0; background: none; flex: none; }
  button.main {
    border-color: var(--primary-color); background: var(--primary-color);
    color: var(--text-primary-color);
  }

  .bar { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; padding: 7px 10px; }
  .keys, .filters, .selection { display: flex; align-items: center; gap: 6px; }
  input[type=search] { flex: 1 1 120px; min-width: 0; max-width: 280px; }
  .filters { flex: 1 0 auto; max-width: 100%; flex-wrap: wrap; }
  .filters button { border-radius: 16px; }
  .filters b { font-weight: 500; font-variant-numeric: tabular-nums; }
  .filters b[data-tone] { color: var(--bad); }
  .orders { border-top: 1px solid var(--divider-color); }
  .orders .keys { flex-wrap: wrap; }
  .orders select { max-width: 160px; }
  .selection { flex: 1 1 auto; font-weight: 500; }
  .idle .selection { font-weight: 400; color: var(--secondary-text-color); }

  [role=grid] { overflow: auto; outline: 0; max-height: calc(33px + var(--rows) * var(--row)); }
  .full [role=grid] { flex: 1 1 0; max-height: none; }
  .full [role=grid].empty { flex: none; }
  [role=row] {
    display: grid; grid-template-columns: var(--tracks); width: 100%; min-width: var(--width);
    background: var(--surface); border-bottom: 1px solid var(--divider-color);
  }
  [role=row] > div { display: flex; align-items: center; min-width: 0; padding: 0 8px; }
  [role=row] span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  [role=row] > [data-numeric] { justify-content: end; font-variant-numeric: tabular-nums; }
  [role=row] > .tick, [role=row] > .name { position: sticky; z-index: 1; background: inherit; }
  [role=row] > .tick { inset-inline-start: 0; justify-content: center; padding: 0; }
  [role=row] > .name { inset-inline-start: 36px; }
  [role=row] > .model { padding-inline-start: 16px; }

  .head { position: sticky; top: 0; z-index: 2; height: 32px; }
  .head label { display: grid; place-items: center; width: 100%; height: 100%; }
  .head button {
    flex: 1; min-width: 0; height: 100%; justify-content: flex-start; gap: 2px; padding: 0;
    border: 0; border-radius: 0; background: none; font-weight: 500;
    color: var(--secondary-text-color); --mdc-icon-size: 14px; outline-offset: -2px;
  }
  .head [data-numeric] button { flex-direction: row-reverse; }
  .head ha-icon { opacity: 0; }
  .head button:hover ha-icon { opacity: 0.4; }
  .head [aria-sort] button { color: var(--primary-text-color); }
  .head [aria-sort] button ha-icon { opacity: 1; }
  .head [aria-sort=descending] ha-icon { transform: scaleY(-1); }

  .body { position: relative; min-width: var(--width); }
  .body [role=row] { position: absolute; height: var(--row); }
  .body [role=row]:hover {
    background: color-mix(in srgb, var(--primary-text-color) 5%, var(--surface));
  }
  .body [role=row][aria-selected=true] {
    background: color-mix(in srgb, var(--primary-color) 14%, var(--surface));
  }
  [role=link] { font-weight: 500; cursor: pointer; }
  [role=link]:hover { color: var(--primary-color); text-decoration: underline; }
  .body [data-tone=bad], .body [data-tone=unreachable], .body [data-tone=locked_out] {
    color: var(--bad);
  }
  .body .power::before {
    content: ""; flex: none; width: 8px; height: 8px; margin-inline-end: 6px; border-radius: 50%;
    background: var(--dot, var(--disabled-color));
  }
  [data-tone=on] { --dot: var(--success-color); }
  [data-tone=warming_up], [data-tone=cooling_down] { --dot: var(--warning-color); }
  [data-tone=unreachable], [data-tone=locked_out] { --dot: var(--error-color); }
  .body [data-tone=standby] { color: var(--secondary-text-color); }
  .nothing {
    flex: 1; display: grid; place-content: center; justify-items: center; gap: 12px; padding: 24px;
    color: var(--secondary-text-color);
  }

  .reports { flex: none; max-height: 30dvh; overflow: auto; }
  .report {
    padding: 4px 10px; border-top: 1px solid var(--divider-color); --mdc-icon-size: 18px;
    background: color-mix(in srgb, var(--tint) 10%, var(--surface));
  }
  .report.good { --tint: var(--success-color); }
  .report.bad { --tint: var(--error-color); }
  .summary { display: flex; align-items: center; gap: 8px; }
  .summary > ha-icon { color: var(--tint); }
  .summary > span { flex: 1; }
  .report ul { margin: 0 0 6px; padding: 0 26px; list-style: none; overflow-wrap: anywhere; }
  .report b { font-weight: 500; }

  dialog {
    min-width: 260px; padding: 20px; border: 1px solid var(--divider-color); border-radius: 16px;
    font-size: 14px; color: var(--primary-text-color); background: var(--surface);
  }
  dialog::backdrop { background: rgb(0 0 0 / 40%); }
  dialog p { margin: 0 0 16px; font-size: 16px; font-weight: 500; }
  dialog .keys { justify-content: end; margin-top: 16px; }
  dialog button { height: 36px; }
  dialog label { display: flex; align-items: center; gap: 12px; height: 32px; }

  .narrow input[type=search] { max-width: none; font-size: 16px; }
  .narrow .tool span { position: absolute; clip-path: inset(50%); }
  .narrow .tool { padding: 0; width: 40px; }
  .narrow .filters { order: 1; flex-basis: 100%; gap: 4px; }
  .narrow .filters button { flex: auto; padding: 0 6px; gap: 4px; font-size: 12px; }
  .narrow .idle .keys { display: none; }
  .narrow .orders .keys > * { flex: 1 1 30%; height: 40px; max-width: none; padding: 0 6px; }
`;
