// Users see recordings and profiles as objects of typed arrays. The library looks behind those, at their chunks.
import { inspect } from "node:util";
import { LongArray, type Numbers } from "./long-array.js";

/** An object as it is kept: any of its arrays may be long, and `coarse` may have sums over longer stretches. */
export type Parts<Shape, Coarse = never> = {
  readonly [Name in keyof Shape]: Shape[Name] extends Numbers ? Shape[Name] | LongArray<Shape[Name]> : Shape[Name];
} & { readonly coarse?: Coarse };

const behind: WeakMap<object, object> = new WeakMap();

/**
 * An object on which each long array is read, whole, when it is asked for. `coarse` does not show, so a copy with a
 * changed array cannot take the old array's sums with it.
 */
export function onDemand<Shape extends object, Coarse = never>(parts: Parts<Shape, Coarse>): Shape {
  const shown = {} as Shape;
  const visible = Object.entries(parts).filter(([name]) => name !== "coarse");
  for (const [name, part] of visible) {
    const content = part instanceof LongArray ? { get: () => part.whole() } : { value: part };
    Object.defineProperty(shown, name, { enumerable: true, ...content });
  }
  // Or printing it would show only [Getter].
  Object.defineProperty(shown, inspect.custom, { value: () => Object.fromEntries(visible) });
  behind.set(shown, parts.coarse ? { ...parts, coarse: partsOf(parts.coarse) } : parts);
  return shown;
}

/** What `onDemand` was given. Any other object is its own parts. */
export function partsOf<Shape extends object, Coarse = never>(shown: Shape): Parts<Shape, Coarse> {
  return (behind.get(shown) ?? shown) as Parts<Shape, Coarse>;
}
