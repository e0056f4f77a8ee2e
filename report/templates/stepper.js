"use strict";
// The page is complete without this script. It shows later frames by changing classes and text, never markup.

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

class Stepper {
  constructor(exhibit, data) {
    this.data = data;
    this.root = exhibit.querySelector(".stepper");
    this.orders = [...exhibit.querySelectorAll("[data-track]")];
    for (const button of this.all("[data-move]")) {
      button.addEventListener("click", () => this.move(button.dataset.move));
    }
    for (const button of this.orders) {
      button.disabled = false;
      button.addEventListener("click", () => {
        this.follow(Number(button.dataset.track));
        this.show(this.firsts.at(-1));
        this.root.focus({ preventScroll: true });
        this.root.scrollIntoView({ block: "nearest" });
      });
    }
    this.follow(0);
    this.show(0);
  }

  all(selector) {
    return [...this.root.querySelectorAll(selector)];
  }

  follow(number) {
    this.track = this.data.tracks[number];
    this.steps = [];
    this.firsts = [];
    const timeline = this.root.querySelector(".timeline");
    timeline.replaceChildren();
    let parent = timeline;
    this.track.stages.forEach((stage, position) => {
      if (position === this.track.cycleFrom) parent = timeline.appendChild(element("span", "cycle"));
      this.firsts.push(this.steps.length);
      const group = parent.appendChild(element("span", "stage"));
      group.append(element("span", "stage-name", stage.name));
      for (const frame of stage.frames) {
        const step = this.steps.push(this.data.frames[frame]) - 1;
        const tick = group.appendChild(element("button", "tick"));
        Object.assign(tick, { type: "button", tabIndex: -1, title: this.data.values[this.steps[step].title] });
        tick.addEventListener("click", () => this.show(step));
      }
    });
    if (parent !== timeline) parent.append(element("span", "cycle-name", "↻ for ever"));
    this.root.querySelector(".track").textContent = this.track.name;
    for (const button of this.orders) button.setAttribute("aria-pressed", button.dataset.track === String(number));
  }

  // Where a move leads. Past the end of an endless run comes the first step of its cycle.
  target(move) {
    const last = this.steps.length - 1;
    const ends = [...this.firsts.slice(1).map((first) => first - 1), last];
    const again = this.track.cycleFrom;
    return {
      first: 0,
      last,
      back: Math.max(0, this.at - 1),
      next: this.at < last ? this.at + 1 : again === null ? last : this.firsts[again],
      "back-stage": ends.findLast((end) => end < this.at) ?? 0,
      "next-stage": ends.find((end) => end > this.at) ?? (again === null ? last : ends[again]),
    }[move];
  }

  move(move) {
    this.show(this.target(move));
  }

  show(step) {
    this.at = step;
    const frame = this.steps[step];
    const value = (position) => this.data.values[position];
    const dress = (kind, looks) =>
      this.all(`.picture .${kind}`).forEach((part, i) => part.setAttribute("class", `${kind} ${value(looks[i])}`));
    dress("node", frame.nodes);
    dress("arc", frame.arcs);
    dress("rank", frame.arcs);
    this.root.querySelector(".title").textContent = value(frame.title);
    this.root.querySelector(".sentence").textContent = value(frame.sentence);
    this.root.querySelector(".picture svg").setAttribute("aria-label", value(frame.title));
    this.all(".paths tbody tr").forEach((row, i) => {
      const [believed, real, mistaken] = value(frame.paths[i]);
      row.cells[2].textContent = believed;
      row.cells[3].textContent = real;
      row.classList.toggle("mistaken", mistaken);
      row.classList.toggle("acting", value(frame.nodes[i]).includes("active"));
    });
    for (const key of this.all(".ring-key")) {
      key.hidden = !value(frame.ring);
      key.querySelector(".ring-name").textContent = value(frame.ring);
    }
    this.all(".tick").forEach((tick, i) => tick.setAttribute("aria-current", i === step));
    // A disabled button would lose the focus, and with it the arrow keys.
    for (const button of this.all("[data-move]")) {
      button.setAttribute("aria-disabled", this.target(button.dataset.move) === step);
    }
  }

  get visibleHeight() {
    if (this.root.closest("details:not([open])")) return 0;
    const { top, bottom } = this.root.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  }
}

document.documentElement.classList.add("scripted");

const steppers = [...document.querySelectorAll(".exhibit > script")].map(
  (data) => new Stepper(data.parentElement, JSON.parse(data.textContent)),
);

// The arrow keys go to the stepper in focus if it is on the screen, or else to the one that fills most of it.
addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const visible = steppers.filter((each) => each.visibleHeight > 0).sort((a, b) => b.visibleHeight - a.visibleHeight);
  const focused = visible.find((each) => each.root.contains(document.activeElement));
  const stepper = focused ?? visible[0];
  const direction = { ArrowLeft: "back", ArrowRight: "next" }[event.key];
  const move = direction ? direction + (event.shiftKey ? "-stage" : "") : focused && { Home: "first", End: "last" }[event.key];
  if (!stepper || !move) return;
  event.preventDefault();
  stepper.move(move);
});

function unfoldTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}
addEventListener("hashchange", unfoldTarget);
unfoldTarget();

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});
