// One editable row: a historical flood, a period or a rating error.

import { button, element, offer, replace } from "./dom.js";
import { tidyLabel } from "./floods.js";
import { readNumber, readNumbers } from "./numbers.js";

export const FLOOD = {
  noun: "flood",
  typeLabel: "Known as",
  first: { year: "Year" },
  last: { population: "Population" },
  types: {
    exact: ["A flow", { value: "Flow", error: "Error (%)" }],
    lower_bound: ["Above", { lower: "Above" }],
    interval: ["Between", { lower: "From", upper: "To" }],
    upper_bound: ["Below", { upper: "Below" }],
  },
};
export const PERIOD = {
  noun: "period",
  typeLabel: "Known by",
  first: { start: "First year", end: "Last year" },
  types: {
    threshold: [
      "Threshold",
      {
        threshold: "Threshold",
        undated_exceedances: "Undated floods",
        threshold_sd: "± (one sd)",
        earliest_start: "Earliest start",
      },
    ],
    largest: ["Largest floods", { values: "Their flows" }],
  },
};
export const RATING = {
  noun: "rating",
  first: { start: "First year", end: "Last year" },
  types: { rating: ["", { error: "Error (%)" }] },
};
const DOUBTS = ["error", "threshold_sd", "earliest_start"];
const OPTIONAL = ["undated_exceedances", "population"];
const READERS = { values: readNumbers, population: (input) => tidyLabel(input.value) };

export class Row {
  #inputs = {};

  /**
   * `entry` is as the API has it, at `place` in its list. What the row does not show of it, such as
   * a note, is kept. `texts` are what had been typed over it.
   */
  constructor(kind, { entry, place, texts = {} }) {
    Object.assign(this, { kind, entry, place });
    const choices = Object.entries(kind.types).map(([type, [label]]) => [type, label]);
    this.type = offer(element("select", { onchange: () => this.#retype() }), choices);
    this.type.value = texts.type ?? entry.type ?? choices[0][0];
    const label = `Remove this ${kind.noun}`;
    this.remover = button("✕", null, { "aria-label": label, title: label });
    this.node = element("div", {
      class: "row",
      role: "group",
      "aria-label": kind === RATING ? "Rating error" : `Historical ${kind.noun}`,
    });
    this.#draw();
    for (const name of this.#fields)
      this.#inputs[name].value = texts[name] ?? this.#inputs[name].value;
  }

  get texts() {
    const typed = this.#fields.map((name) => [name, this.#inputs[name].value.trim()]);
    return { type: this.type.value, ...Object.fromEntries(typed) };
  }

  /** What makes this row again. */
  get state() {
    return { entry: this.entry, place: this.place, texts: this.texts };
  }

  get #ownFields() {
    return this.kind.types[this.type.value][1];
  }

  get #fields() {
    return Object.keys({ ...this.kind.first, ...this.#ownFields, ...this.kind.last });
  }

  get isBlank() {
    return this.#fields.every((name) => !this.#inputs[name].value.trim());
  }

  get hasDoubts() {
    return this.#fields.some((name) => DOUBTS.includes(name) && this.#inputs[name].value.trim());
  }

  #isDoubt(name) {
    return this.kind !== RATING && DOUBTS.includes(name);
  }

  /** Throws a refusal that names the input at fault. */
  read() {
    const { note, covariates, codes } = this.entry;
    const entry = { type: this.kind.typeLabel && this.type.value, note, covariates, codes };
    for (const name of this.#fields) {
      const input = this.#inputs[name];
      if ((OPTIONAL.includes(name) || this.#isDoubt(name)) && !input.value.trim()) continue;
      entry[name] = (READERS[name] ?? readNumber)(input);
      if (name === "error") entry.error /= 100;
    }
    return entry;
  }

  /** Tells the inputs their path in the request, by which errors find them. */
  placeAt(path) {
    for (const [name, input] of Object.entries(this.#inputs))
      input.dataset.field = `${path}.${name}`;
  }

  #draw() {
    const labelled = (text, control, style) =>
      element("label", { class: style }, element("span", {}, text), control);
    const cells = (fields = {}, style = null) =>
      Object.entries(fields).map(([name, text]) =>
        labelled(text, this.#input(name), this.#isDoubt(name) ? "doubt" : style),
      );
    const type = this.kind.typeLabel && labelled(this.kind.typeLabel, this.type);
    this.node.dataset.type = this.type.value;
    const [first, last] = [cells(this.kind.first), cells(this.kind.last, "population")];
    replace(this.node, first, type, cells(this.#ownFields), last, this.remover);
  }

  #retype() {
    this.#draw();
    this.type.focus();
  }

  #input(name) {
    const given = this.entry[name];
    const shown = name === "error" && given ? +(100 * given).toPrecision(12) : given;
    const value = [shown ?? []].flat().join(", ");
    const undated = {
      placeholder: "0",
      title: "Floods above the threshold whose years are unknown",
    };
    this.#inputs[name] ??= element("input", {
      value,
      list: name === "population" && "labels",
      ...(name === "undated_exceedances" && undated),
    });
    return this.#inputs[name];
  }
}
