// Small builders for stock cards.
//
// Names come from users and from projectors. They go only into fields that the frontend shows as
// plain text, and never into a markdown card, which would run them as a template.

export const NOTHING = { action: "none" };

export const navigate = (path) => ({ action: "navigate", navigation_path: path });

export const perform = (action, entityId, data) => ({
  action: "perform-action",
  perform_action: action,
  target: { entity_id: entityId },
  ...(data && { data }),
});

export const heading = (text, icon, more) => ({ type: "heading", heading: text, icon, ...more });

/** An entity under its own name, without its projector's. */
export const named = (entity) => ({ entity, name: { type: "entity" } });

export const tile = (entity, more) => ({ type: "tile", ...named(entity), ...more });

/** A key that shows only an icon. Its name is for screen readers. */
export const key = (name, icon, action, columns) => ({
  type: "button",
  name,
  icon,
  show_name: false,
  icon_height: "28px",
  tap_action: action,
  hold_action: NOTHING,
  grid_options: { columns, rows: 1 },
});

/** A list of sections: one with these cards under a heading, or none if there are no cards. */
export const section = (title, icon, cards) =>
  cards.length ? [{ type: "grid", cards: [heading(title, icon), ...cards] }] : [];

/** A view that holds only a message. */
export const notice = (title, content, buttons = []) => ({
  type: "panel",
  cards: [
    { type: "empty-state", icon: "mdi:projector", content_only: true, title, content, buttons },
  ],
});
