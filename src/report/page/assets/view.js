
// The page that steps through runs. A position is a step that the page holds or,
// after those, the ending of a run that did not finish.

const OUTCOMES = { finished: "Ends normally", raised: "Raises an exception", stopped: "Stopped" };

const stackView = new StackView(byId("stack"));
const storeView = new StoreView(byId("store"), byId("store-hint"));
const stepper = new Stepper(showPosition);
let run, listing, addressTimer;

const heldSteps = () => run.history.steps.length;
const followsGap = (position) => run.history.gap !== null && position >= run.history.gap.after;
const stepNumber = (position) => run.first + position + (followsGap(position) ? run.history.gap.length : 0);

const output = (title, text) => element("div.output", element("p.quiet", title), element("pre", text));

function remarkBox({ sent, printed, unread }) {
  if (sent) return element("p", "Sent ", element("code", sent));
  return printed ? output("Printed in this step", printed) : output("This dump could not be read", unread);
}

function endingBox() {
  const { kind, sentence, toplevel, printed, mark, place } = run.ending;
  const line = mark ? `Exception at line ${listing.lineAt(mark[0]) + 1}` : "Exception";
  const title = { finished: "The program has ended normally", raised: line, stopped: "Stopped" }[kind];
  return element(
    `div.box.${kind}`,
    element("p", element("strong", title), place && element("span.quiet", ` (${place})`)),
    sentence && element("p", prose(capitalised(sentence).replace(/\.?$/, "."))),
    toplevel && element("pre", toplevel.trimEnd()),
    printed && output("Printed at the end", printed),
  );
}

function caption(step, mark) {
  if (mark) return `After the statement at line ${listing.lineAt(mark[0]) + 1}.`;
  return stepNumber(step) === 0 ? "After the declarations." : "The statement is past the text shown.";
}

function showPosition(position) {
  const { history, ending } = run;
  const isStep = position < heldSteps();
  const step = Math.min(position, heldSteps() - 1);
  const mark = isStep ? history.marks[history.steps[step][0]] : ending.mark;
  const records = recordsAt(history, step);
  const cells = cellsAt(history, step, isStep && !followsGap(step));

  fill(
    byId("event"),
    isStep && step < (history.marked ?? Infinity) && note(caption(step, mark)),
    isStep && history.remarks.filter(([at]) => at === step).map(([, remark]) => remarkBox(remark)),
    position === stepper.last && endingBox(),
    !isStep && step >= 0 && note(`The stack and the store are as after step ${figure(stepNumber(step))}.`),
  );
  listing.mark(mark, !isStep);
  stackView.show(records, history, cells, step < 0 ? "No step was completed." : "No stack could be read.");
  storeView.show(cells, ownersOf(records, history));
  rememberInAddress(isStep ? stepNumber(step) : "end");

  if (!isStep) return { finished: "The end", raised: "Exception", stopped: "Stopped" }[ending.kind];
  return `Step ${figure(stepNumber(step))} of ${figure(stepNumber(heldSteps() - 1))}`;
}

function gapNote() {
  const { after, length, reason } = run.history.gap;
  const [from, to] = [run.first + after, run.first + after + length - 1].map(figure);
  const steps = run.ending.kind === "stopped" ? `the steps from ${from} on` : `steps ${from} to ${to}`;
  return note(`Left out: ${steps}, because ${reason}.`);
}

/** `step` is a step's number, or Infinity for the end. */
function openRun(index, step) {
  run = data.runs[index];
  listing = new Listing(byId("listing"), run.listing);
  document.title = `${run.name} · small21`;
  byId("programs").selectedIndex = index;
  byId("name").textContent = run.name || "(no name)";
  byId("about").textContent = [run.language, run.place, run.interpreter && `run on ${run.interpreter}`].filter(Boolean).join(" · ");
  Object.assign(byId("outcome"), { className: run.ending.kind, textContent: OUTCOMES[run.ending.kind] });

  const isLinked = run.history.records.some((record) => record.link > 0);
  byId("stack").classList.toggle("linked", isLinked);
  byId("stack-hint").hidden = !isLinked;
  const others = `Left out: the last ${counted(data.omitted, "program")}. Choose among them with \`--filter\`.`;
  fill(byId("notes"), run.history.gap && gapNote(), run.note && note(run.note), data.omitted > 0 && note(others));

  const hasOwnEnding = run.ending.kind !== "finished" || heldSteps() === 0;
  const position = lastWhere(heldSteps(), (position) => stepNumber(position) <= step);
  stepper.start(heldSteps() + hasOwnEnding, step === Infinity ? step : position);
}

/** So that a slide can link to a step. Browsers object to many such changes a second. */
function rememberInAddress(step) {
  const program = data.runs.length > 1 ? `program=${data.runs.indexOf(run) + 1}&` : "";
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => window.history.replaceState(null, "", `#${program}step=${step}`), 400);
}

function followAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const [index, step] = [Number(address.get("program")) - 1, address.get("step")];
  openRun(data.runs[index] ? index : 0, step === "end" ? Infinity : Number(step) || 0);
}

fill(byId("programs"), data.runs.map((run, index) => element("option", `${index + 1}. ${run.name}`)));
byId("programs").hidden = data.runs.length < 2;
byId("programs").addEventListener("change", (event) => openRun(event.target.selectedIndex, 0));
byId("outcome").addEventListener("click", () => stepper.go(Infinity));
window.addEventListener("hashchange", followAddress);
followAddress();
