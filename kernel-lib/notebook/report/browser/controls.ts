type Input = HTMLInputElement | HTMLSelectElement;

/** The signal that all the charts of a report share. */
const shared = "program";

const inputsOf = (figure: Element): Input[] => Array.from(figure.querySelectorAll<Input>(".controls [name]"));

/** The value that a figure's controls give to each signal. */
export function readControls(figure: Element): Map<string, unknown> {
  return new Map(inputsOf(figure).map((input) => [input.name, valueOf(input)]));
}

function valueOf(input: Input): unknown {
  if (input instanceof HTMLSelectElement) return JSON.parse(input.dataset.options ?? "[]")[input.selectedIndex];
  if (input.type === "checkbox") return input.checked;
  return ["range", "number"].includes(input.type) ? Number(input.value) : input.value;
}

/** Writes each slider's value beside it. */
export function labelSliders(figure: Element): void {
  for (const input of inputsOf(figure))
    if (input.nextElementSibling instanceof HTMLOutputElement) input.nextElementSibling.value = input.value;
}

/** If `source` is a menu of programs, makes the same choice in a figure that offers it. Says whether that changed it. */
export function shareProgram(source: EventTarget | null, figure: Element): boolean {
  const menu = figure.querySelector<HTMLSelectElement>(`.controls:enabled select[name="${shared}"]`);
  if (!menu || !(source instanceof HTMLSelectElement) || source.name !== shared) return false;
  if (menu.value === source.value || !Array.from(menu.options).some(({ value }) => value === source.value))
    return false;
  menu.value = source.value;
  return true;
}

/** Sets a figure's controls as those of another showing of the same chart are. */
export function copyControls(from: Element, to: Element): void {
  const sources = inputsOf(from);
  inputsOf(to).forEach((input, index) => {
    const { value, checked } = sources[index] as HTMLInputElement;
    Object.assign(input, input.type === "checkbox" ? { checked } : { value });
  });
}

/** Puts the controls back to what the stored picture shows, and switches them off. */
export function disableControls(figure: Element): void {
  for (const input of inputsOf(figure)) {
    if (input instanceof HTMLSelectElement)
      for (const option of Array.from(input.options)) option.selected = option.defaultSelected;
    else Object.assign(input, { value: input.defaultValue, checked: input.defaultChecked });
  }
  labelSliders(figure);
  const controls = figure.querySelector("fieldset");
  if (controls) Object.assign(controls, { disabled: true, title: "This chart could not be redrawn in this browser." });
}
