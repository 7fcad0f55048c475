// The list that offers keywords, variables, properties, classes and concepts for the word being typed.

import { KEYWORDS, isKeyword, rectangleAt, span, tokens } from "./highlight.js";

const COMPLETED_KINDS = ["word", "name", "variable"];

export class Completion {
  constructor(editor, field, backdrop, ask) {
    Object.assign(this, { editor, field, backdrop, ask, offers: [], chosen: 0, token: null, isInserting: false });
    this.list = Object.assign(document.createElement("ul"), { id: "offers", className: "offers", hidden: true });
    this.list.setAttribute("role", "listbox");
    editor.append(this.list);
    field.setAttribute("aria-autocomplete", "list");
    field.setAttribute("aria-controls", "offers");
    field.addEventListener("keydown", (event) => this.onKey(event));
    field.addEventListener("blur", () => this.close());
    field.addEventListener("click", () => this.close());
  }

  typedToken() {
    const token = tokens(this.field.value).find((one) => one.end === this.field.selectionStart);
    const isTooShort = token && /^[a-z]$/i.test(token.text);
    return token && COMPLETED_KINDS.includes(token.kind) && !isTooShort ? token : null;
  }

  ownOffers(token) {
    const { variable, keyword } = this.editor.dataset;
    if (token.kind === "variable") {
      const others = tokens(this.field.value).filter((one) => one.kind === "variable" && one.start !== token.start);
      const names = [...new Set(others.map((one) => one.text))].filter((name) => name.startsWith(token.text));
      return names.map((written) => ({ written, label: "", kind: variable }));
    }
    const keywords = KEYWORDS.filter((word) => word.startsWith(token.text.toUpperCase()));
    return keywords.map((written) => ({ written, label: "", kind: keyword }));
  }

  async update() {
    this.close();
    const token = this.isInserting ? null : this.typedToken();
    if (!token) return;
    this.token = token;
    const answer = token.kind === "variable" ? null : await this.ask("complete", token.text);
    if (this.token !== token) return; // more has been typed since
    const offers = [...this.ownOffers(token), ...(answer?.offers ?? [])];
    const isComplete = offers.some((offer) => [token.text, token.text.toUpperCase()].includes(offer.written));
    if (offers.length && !isComplete) this.open(offers);
  }

  option(offer, place) {
    const option = Object.assign(document.createElement("li"), { id: `offer-${place}` });
    option.setAttribute("role", "option");
    option.append(span("", offer.label), " ", span("written", offer.written), " ", span("quiet", offer.kind));
    option.addEventListener("mousedown", (event) => {
      event.preventDefault(); // so that the field keeps the focus
      this.accept(offer);
    });
    return option;
  }

  open(offers) {
    this.offers = offers;
    this.list.replaceChildren(...offers.map((offer, place) => this.option(offer, place)));
    this.list.hidden = false;
    const frame = this.editor.getBoundingClientRect();
    const word = rectangleAt(this.backdrop, this.token.start);
    const furthestLeft = Math.max(frame.width - this.list.offsetWidth, 0);
    this.list.style.top = `${word.bottom - frame.top + 4}px`;
    this.list.style.left = `${Math.min(word.left - frame.left, furthestLeft)}px`;
    // A variable, a prefixed name or a keyword may be whole already, and Enter must then start a new line.
    this.chosen = null;
    if (this.token.kind === "word" && !isKeyword(this.token)) this.choose(0);
  }

  choose(place) {
    this.chosen = (place + this.offers.length) % this.offers.length;
    [...this.list.children].forEach((option, at) => option.setAttribute("aria-selected", at === this.chosen));
    this.list.children[this.chosen].scrollIntoView({ block: "nearest" });
    this.field.setAttribute("aria-activedescendant", `offer-${this.chosen}`);
  }

  close() {
    this.token = null;
    this.list.hidden = true;
    this.list.style.left = "0";
    this.field.removeAttribute("aria-activedescendant");
  }

  // Through the browser's own command where it has one, so that the change can be undone.
  replace(start, end, text) {
    this.isInserting = true;
    this.field.setSelectionRange(start, end);
    if (!document.execCommand("insertText", false, text)) {
      this.field.setRangeText(text, start, end, "end");
      this.field.dispatchEvent(new Event("input"));
    }
    this.isInserting = false;
  }

  accept(offer) {
    const { start, end } = this.token;
    const declarations = [...this.field.value.matchAll(/PREFIX\s+([\w-]*):\s*<([^>]*)>/gi)];
    const declared = declarations.find((declaration) => declaration[1] === offer.prefix)?.[2];
    const isTaken = Boolean(offer.prefix && declared && declared !== offer.namespace);
    this.replace(start, end, isTaken ? `<${offer.iri}>` : offer.written);
    if (offer.prefix && !declared) {
      const line = `PREFIX ${offer.prefix}: <${offer.namespace}>\n`;
      const caret = this.field.selectionStart + line.length;
      this.replace(0, 0, line);
      this.field.setSelectionRange(caret, caret);
    }
    this.close();
  }

  onKey(event) {
    if (event.isComposing || event.ctrlKey || event.metaKey) return;
    const actions = {
      ArrowDown: () => this.choose((this.chosen ?? -1) + 1),
      ArrowUp: () => this.choose((this.chosen ?? 0) - 1),
      Enter: this.chosen === null ? null : () => this.accept(this.offers[this.chosen]),
      Tab: () => this.accept(this.offers[this.chosen ?? 0]),
      Escape: () => this.close(),
    };
    if (this.list.hidden || !actions[event.key]) {
      this.close();
      return;
    }
    event.preventDefault();
    actions[event.key]();
  }
}
