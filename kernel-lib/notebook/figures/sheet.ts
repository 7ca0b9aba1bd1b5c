// Reports run this file in the browser too, so it imports nothing.

/** A picture, and the size at which it is printed. */
export interface Sheet {
  svg: string;
  /** Points to each of its pixels. */
  scale: number;
  /** Of the page, in points, if that is to be other than the picture's. */
  width?: number;
}

/** As in CSS, which has 96 pixels to the inch. */
export const POINTS_PER_PIXEL = 0.75;

/** That gives 384 pixels to the inch, which is over the 300 that journals ask for. */
export const PNG_ZOOM = 4;

/** In pixels; 0 if the picture does not say. */
export function sizeOf(svg: string): { width: number; height: number } {
  const tag = /<svg[^>]*>/.exec(svg)?.[0] ?? "";
  const box =
    /viewBox=["']([^"']*)/
      .exec(tag)?.[1]
      .trim()
      .split(/[\s,]+/) ?? [];
  const side = (name: string, index: number): number =>
    Number(new RegExp(`\\s${name}=["']([\\d.]+)(?:px)?["']`).exec(tag)?.[1] ?? box[index] ?? 0);
  return { width: side("width", 2), height: side("height", 3) };
}
