const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Makes text safe as the content of an HTML or SVG element, or of a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => entities[character]);
}

/** Undoes `escapeHtml`, and knows no other entities. */
export function unescapeHtml(html: string): string {
  return html.replace(
    /&[^;]*;/g,
    (entity) => Object.keys(entities).find((sign) => entities[sign] === entity) ?? entity,
  );
}
