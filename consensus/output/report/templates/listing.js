// A sortable table that shows its first rows, and more on request, so that its length costs nothing.

class Listing {
  constructor(place, noun, pageRows, sortedBy, descending = false) {
    Object.assign(this, { place, noun, pageRows, sortedBy, descending });
    place.classList.add("listing");
  }

  // A column has a title, the text of an item's cell and, if it sorts, a key: a number, or null for none.
  show(columns, items, choose = null) {
    Object.assign(this, { columns, items, choose, rows: this.pageRows });
    this.draw();
  }

  sorted() {
    const { key } = this.columns.find((column) => column.title === this.sortedBy) ?? this.columns[0];
    const sign = this.descending ? -1 : 1;
    const keyed = this.items.map((item) => [key(item) ?? null, item]);
    return keyed.sort(([a], [b]) => (a === null) - (b === null) || sign * (a - b)).map(([, item]) => item);
  }

  heading(column, i) {
    const order = column.title === this.sortedBy ? (this.descending ? "descending" : "ascending") : null;
    const click = () => {
      Object.assign(this, { sortedBy: column.title, descending: order ? !this.descending : Boolean(column.largestFirst) });
      this.draw();
      this.place.querySelector("thead tr").cells[i].firstChild.focus({ preventScroll: true });
    };
    const content = column.key ? html("button", { click }, column.title) : column.title;
    return html("th", { class: column.numeric ? "number" : null, "aria-sort": order }, content);
  }

  draw() {
    const rows = this.sorted().slice(0, this.rows).map((item) => {
      const cells = this.columns.map((column) => html("td", { class: column.numeric ? "number" : "long" }, column.text(item)));
      return html("tr", this.choose ? pressing(() => this.choose(item)) : {}, cells);
    });
    const headings = html("tr", {}, this.columns.map((column, i) => this.heading(column, i)));
    const click = () => {
      this.rows += Math.min(3 * this.rows, 2000);
      this.draw();
    };
    const count = rows.length ? `${number(rows.length)} of ${number(this.items.length)} ${this.noun}. ` : `No ${this.noun} to list.`;
    const more = rows.length < this.items.length ? html("button", { class: "more", click }, "Show more") : null;
    this.place.replaceChildren(
      html("div", { class: "wide" }, html("table", {}, html("thead", {}, headings), html("tbody", {}, rows))),
      html("p", { class: "hint" }, html("span", { class: "count", "aria-live": "polite" }, count), more),
    );
  }
}

// A figure with a bar for its share.
const meter = (text, share) => [text, html("span", { class: "meter" }, html("span", { style: `width: ${100 * share}%` }))];

// The column of a number, which may be missing.
const figureColumn = (title, key, format = number) => ({ title, key, text: (item) => format(key(item)), numeric: true });
