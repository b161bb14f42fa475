// What our own cards are made with.
//
// Names come from users and from projectors. They become text nodes and attributes, never markup.

/** A new element. A property that starts with "on" is a listener, and the others are attributes. */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else setAttribute(element, name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

/** Set an attribute, or with false or nothing, remove it. The same value touches nothing. */
export function setAttribute(element, name, value) {
  const text = value === true ? "" : value === false || value == null ? null : String(value);
  if (element.getAttribute(name) === text) return;
  if (text === null) element.removeAttribute(name);
  else element.setAttribute(name, text);
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const icon = (name) => h("ha-icon", { icon: name, "aria-hidden": "true" });

export const button = (text, iconName, onclick, more) =>
  h("button", { type: "button", onclick, ...more }, iconName && icon(iconName), h("span", {}, text));

/** Give a select a heading that cannot be chosen, and these options, unless it has them. */
export function setOptions(select, title, options) {
  const wanted = JSON.stringify([title, options]);
  if (select.dataset.options === wanted) return;
  select.dataset.options = wanted;
  select.replaceChildren(
    h("option", { value: "", disabled: true, hidden: true, selected: true }, title),
    ...options.map(([value, text]) => h("option", { value }, text)),
  );
}

export const fire = (element, type, detail) =>
  element.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));

export const moreInfo = (element, entityId) => fire(element, "hass-more-info", { entityId });

const STYLE = `
  :host { display: block; }
  * { box-sizing: border-box; }
  [hidden] { display: none !important; }
  button, select, input { font: inherit; color: var(--primary-text-color); }
  button, select, input[type=search] {
    height: 32px; padding: 0 12px; border: 1px solid var(--divider-color); border-radius: 8px;
    background: var(--card-background-color);
  }
  button {
    display: inline-flex; align-items: center; justify-content: center; gap: 6px;
    cursor: pointer; white-space: nowrap; --mdc-icon-size: 18px;
  }
  ha-icon { display: inline-flex; flex: none; }
  button:enabled:hover { border-color: var(--primary-color); }
  button:disabled, select:disabled { opacity: 0.5; cursor: default; }
  button[aria-pressed=true] {
    border-color: var(--primary-color);
    background: color-mix(in srgb, var(--primary-color) 18%, var(--card-background-color));
  }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 1px; }
`;

/**
 * The custom element for a card. The card itself is a plain class, as `HTMLElement` may be replaced
 * after this module has loaded. It is built afresh when its configuration or language changes.
 *
 * A card has `css`, `constructor(root, config, hass)` and `update(hass)`, and may have `check`,
 * `form`, `grid`, and `start` and `stop` for the time that it is on the page.
 */
export const asElement = (Card) =>
  class extends HTMLElement {
    static getConfigForm = Card.form;
    static getStubConfig = () => ({});

    setConfig(config) {
      Card.check?.(config);
      this.config = config;
      this.rebuild();
    }

    set hass(hass) {
      const before = this.latest;
      this.latest = hass;
      if (before?.language !== hass.language || before.user?.is_admin !== hass.user?.is_admin) {
        this.rebuild();
      } else this.card?.update(hass);
      const scheme = hass.themes?.darkMode ? "dark" : "light";
      if (this.style.colorScheme !== scheme) this.style.colorScheme = scheme;
    }

    rebuild() {
      if (!this.config || !this.latest) return;
      this.card?.stop?.();
      const root = this.shadowRoot ?? this.attachShadow({ mode: "open" });
      root.replaceChildren(h("style", {}, STYLE, Card.css));
      this.card = new Card(root, this.config, this.latest);
      if (this.isConnected) this.card.start?.();
    }

    connectedCallback() {
      this.card?.start?.();
    }

    disconnectedCallback() {
      this.card?.stop?.();
    }

    getCardSize() {
      return Card.size;
    }

    getGridOptions() {
      return Card.grid ?? { columns: 12 };
    }
  };
