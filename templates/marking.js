// Whatever comes from a student reaches this page through textContent alone.
const $ = (selector) => document.querySelector(selector);
const words = JSON.parse(document.body.dataset.words);
const say = (key, parts) => words[key].replace(/\{(\w+)\}/g, (_, name) => parts[name]);
const shown = (number) => String(number).replace(".", document.body.dataset.decimalMark);
const rounded = (number) => shown(Math.round(number * 100) / 100);

let student; // as the server last described them
let known = {}; // what each field held when it was last shown or saved
let queue = Promise.resolve();
let timer;

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

// One step at a time, so that a save is answered before the next one, or the next student, is asked for.
function inTurn(step) {
  queue = queue.then(step).catch((error) => complain(error instanceof TypeError ? words.offline : error.message));
  return queue;
}

function complain(message, conflict = false) {
  $("#trouble").hidden = !message;
  $("#trouble p").textContent = message;
  $("#mine").hidden = !conflict;
  $("#theirs").hidden = !student || !Object.keys(changes()).length;
  if (message) $("#saved").textContent = $("#theirs").hidden ? "" : words.not_saved;
}

async function ask(index, wish) {
  const headers = { "Content-Type": "application/json", "X-Reportgen-Token": document.body.dataset.token };
  const options = wish ? { method: "POST", headers, body: JSON.stringify(wish) } : {};
  const answer = await fetch(`/students/${index}`, options);
  if (!answer.ok && answer.status !== 409) throw new Error(await answer.text());
  return { ...(await answer.json()), conflict: answer.status === 409 };
}

const inputs = () => [...document.querySelectorAll("aside input, #comment")];

function content(input) {
  const text = input.value.trim();
  if (!text || input.name === "comment") return text || null;
  const points = /^(\d+[.,]?\d*|[.,]\d+)$/.test(text) ? Number(text.replace(",", ".")) : NaN;
  return points <= Number(input.dataset.most) ? points : NaN;
}

function changes() {
  const changed = inputs().filter((input) => content(input) !== known[input.name]?.typed);
  return Object.fromEntries(changed.map((input) => [input.name, [known[input.name].stored, content(input)]]));
}

function fill(input) {
  const stored = student.fields[input.name] ?? null;
  input.value = typeof stored === "number" ? shown(stored) : (stored ?? "");
  input.ariaInvalid = false;
  known[input.name] = { stored, typed: content(input) };
}

// Whether everything typed is now in the file. What is valid is saved even beside a field that is not.
async function save(always = false) {
  clearTimeout(timer);
  if (!student) return true;
  const wrong = inputs().filter((input) => (input.ariaInvalid = Number.isNaN(content(input))));
  const sent = Object.fromEntries(Object.entries(changes()).filter(([, [, now]]) => !Number.isNaN(now)));
  if (always || Object.keys(sent).length) {
    student = await ask(student.index, { changes: sent });
    if (!student.conflict) {
      for (const [name, [, typed]] of Object.entries(sent)) known[name] = { stored: student.fields[name] ?? null, typed };
      $("#saved").textContent = words.saved;
    }
    refresh();
    if (student.conflict) {
      const clashes = Object.keys(sent).filter((name) => (student.fields[name] ?? null) !== known[name].stored);
      const theirs = clashes.map((name) => student.fields[name] ?? "–").join("; ");
      complain(say("conflict", { theirs }), true);
      return false;
    }
  }
  complain(wrong.length ? say("range", { most: shown(wrong[0].dataset.most) }) : "");
  return !wrong.length;
}

// Everything but the fields that are being typed in.
function refresh() {
  const typing = changes();
  for (const input of inputs()) {
    if (!(input.name in typing) && (student.fields[input.name] ?? null) !== known[input.name].stored) fill(input);
  }
  const waiting = student.everyone.filter((one) => one.waits).length;
  $("#everyone").replaceChildren(...student.everyone.map((one) => element("option", `${one.waits ? "○" : "✓"} ${one.label}`)));
  $("#everyone").selectedIndex = student.index;
  $("#progress").textContent = say("progress", { place: student.index + 1, total: student.everyone.length, waiting });
  $("#previous").disabled = !student.index;
  $("#next").disabled = student.index === student.everyone.length - 1;
  $("#next-open").disabled = nextOpen() === student.index;
  $("#label").textContent = student.label;
  $("#total").textContent = `${rounded(student.points)} / ${rounded(student.most)}`;
  $("#total").className = student.status;
  $("#doubts").hidden = !student.doubts.length;
  $("#doubts p").textContent = say("waits", { reasons: student.doubts.join("; ") });
  $("#confirm").hidden = !student.can_confirm;
  // Left alone while they are the same, or a click on one would be lost to the save that leaving a field starts.
  if ($("#remarks").dataset.shown !== JSON.stringify(student.remarks)) {
    $("#remarks").dataset.shown = JSON.stringify(student.remarks);
    $("#remarks").replaceChildren(...student.remarks.map(remarkItem));
  }
}

function remarkItem(remark, index) {
  const item = element("li", "");
  const forget = () => keepRemark(remark, false);
  item.append(
    element("button", remark, { onclick: () => useRemark(remark), title: index < 9 ? `Alt+${index + 1}` : "" }),
    element("button", "×", { onclick: forget, title: words.forget_remark, ariaLabel: words.forget_remark }),
  );
  return item;
}

function useRemark(remark) {
  $("#comment").value = [$("#comment").value.trim(), remark].filter(Boolean).join("\n");
  inTurn(save);
}

function keepRemark(remark, keep) {
  inTurn(async () => {
    student = await ask(student.index, { remark, keep });
    refresh();
  });
}

function ruleRow(rule, index) {
  const input = element("input", "", { name: rule.field, id: `rule-${index}`, inputMode: "decimal", autocomplete: "off" });
  input.placeholder = rule.computed === null ? " " : rounded(rule.computed);
  input.className = rule.computed === null ? "manual" : "";
  input.dataset.most = rule.most;
  const row = element("tr", "", { className: rule.computed !== null && rule.computed < rule.most ? "lost" : "" });
  const cells = [element("label", rule.title, { htmlFor: input.id }), input, `/ ${rounded(rule.most)}`];
  for (const cell of cells) row.appendChild(element("td", "")).append(cell);
  return row;
}

function findingItem(finding) {
  const facts = [finding.line && say("line", finding), finding.cost && `−${rounded(finding.cost)}`].filter(Boolean);
  const item = element("li", `${finding.message} `);
  if (facts.length) item.append(element("span", `(${facts.join("; ")})`, { className: "aside" }));
  return item;
}

function showReport() {
  const sources = $("#sources").ariaPressed === "true" ? "?sources" : "";
  const frame = $("iframe").cloneNode(); // a new one, so that the last student's report never stands beside this name
  frame.src = `/students/${student.index}/report${sources}`;
  frame.onload = () => {
    frame.contentDocument?.addEventListener("keydown", onKey);
    // Built now, the next report is there when it is wanted.
    if (!$("#next").disabled) fetch(`/students/${student.index + 1}/report`, { method: "HEAD" }).catch(() => {});
  };
  $("iframe").replaceWith(frame);
}

async function show(index) {
  const found = (await save()) && (await ask(index));
  if (!found || !(await save())) {
    $("#everyone").selectedIndex = student.index;
    return;
  }
  [student, known] = [found, {}];
  history.replaceState(null, "", `#${index + 1}`);
  $("#about").textContent = student.about.filter(Boolean).join(" · ");
  $("#hints").replaceChildren(...student.hints.map((hint) => element("li", hint)));
  $("#none").hidden = student.findings.length > 0;
  $("#findings").replaceChildren(...student.findings.map(findingItem));
  const rows = student.rules.map(ruleRow);
  $("#manual").replaceChildren(...rows.filter((row) => row.querySelector(".manual")));
  $("#rules").replaceChildren(...rows.filter((row) => !row.querySelector(".manual")));
  $("#points").hidden = !$("#manual").children.length;
  const link = (name, number) => element("a", name, { href: `/students/${index}/files/${number}`, download: "" });
  $("#files").replaceChildren(...student.files.map(link));
  $("#saved").textContent = "";
  inputs().forEach(fill);
  refresh();
  showReport();
  $("aside").scrollTop = 0;
  $("input.manual")?.focus({ preventScroll: true });
  $("input.manual")?.select();
}

function nextOpen() {
  const places = student.everyone.map((_, step) => (student.index + 1 + step) % student.everyone.length);
  return places.find((place) => student.everyone[place].waits) ?? student.index;
}

const step = (by) => inTurn(() => (student.everyone[student.index + by] ? show(student.index + by) : save()));
const toNextOpen = () => inTurn(async () => (await save()) && show(nextOpen()));

function onKey(event) {
  const typing = event.target.closest?.("input, textarea, select");
  const plain = !event.ctrlKey && !event.metaKey && (event.altKey || !typing);
  const remark = event.altKey && /^Digit[1-9]$/.test(event.code) && /^[1-9]$/.test(event.key) && student.remarks[event.key - 1];
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) toNextOpen();
  else if (plain && (event.key === "n" || event.code === "KeyN")) step(1);
  else if (plain && (event.key === "p" || event.code === "KeyP")) step(-1);
  else if (plain && remark) useRemark(remark);
  else if (event.key === "Enter" && event.target.matches?.("aside input")) {
    const order = inputs().filter((input) => input === event.target || input.matches(".manual, #comment"));
    (order[order.indexOf(event.target) + 1] ?? $("#comment")).focus();
  } else return;
  event.preventDefault();
}

$("#previous").onclick = () => step(-1);
$("#next").onclick = () => step(1);
$("#next-open").onclick = toNextOpen;
$("#everyone").onchange = ({ target: { selectedIndex } }) => inTurn(() => show(selectedIndex));
$("#confirm").onclick = () => inTurn(() => save(true));
$("#sources").onclick = () => {
  $("#sources").ariaPressed = $("#sources").ariaPressed !== "true";
  showReport();
};
$("#keep").onclick = () => {
  const { value, selectionStart, selectionEnd } = $("#comment");
  keepRemark(value.slice(selectionStart, selectionEnd).trim() || value.trim(), true);
};
$("#mine").onclick = () => {
  for (const name in changes()) known[name].stored = student.fields[name] ?? null;
  inTurn(save);
};
$("#theirs").onclick = () => {
  inputs().forEach(fill);
  complain("");
  $("#saved").textContent = "";
};
$("aside").oninput = () => {
  $("#saved").textContent = "…";
  clearTimeout(timer);
  timer = setTimeout(() => inTurn(save), 500);
};
$("aside").onchange = () => inTurn(save);
document.onkeydown = onKey;
window.onbeforeunload = (event) => {
  if (!student || !Object.keys(changes()).length) return;
  inTurn(save);
  event.preventDefault();
};
inTurn(() => show(Math.max(0, parseInt(location.hash.slice(1)) - 1) || 0).catch(() => show(0)));
