"use strict";
const main = document.querySelector("main");
const panel = document.getElementById("messages");
const button = document.getElementById("pdf");

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function say(text, broken) {
  document.getElementById("status").textContent = text;
  document.querySelector("header").className = broken ? "broken" : "";
}

function show(messages) {
  const broken = messages.some((message) => message.level === "error");
  panel.hidden = messages.length === 0;
  panel.className = broken ? "broken" : "";
  panel.open ||= broken;
  panel.firstChild.textContent = `${messages.length} ${broken ? "to mend" : "to look at"}`;
  panel.lastChild.replaceChildren(...messages.map((message) => {
    const entry = element("div", "", message.level);
    const line = element("p", ` ${message.text}`);
    line.prepend(element("b", `${message.level[0].toUpperCase()}${message.level.slice(1)} in ${message.place}:`));
    entry.append(line);
    if (message.excerpt) entry.append(element("pre", message.excerpt));
    if (message.fix) entry.append(element("p", `Fix: ${message.fix}`));
    return entry;
  }));
  return broken;
}

// The new report loads unseen, takes over the scroll position, and only then replaces the old one.
async function load(version) {
  const old = main.querySelector("iframe");
  const frame = Object.assign(document.createElement("iframe"), { title: "Report", src: `report?${version}` });
  frame.sandbox = "allow-same-origin allow-popups allow-popups-to-escape-sandbox";
  frame.style.visibility = "hidden";
  await new Promise((loaded) => { frame.onload = loaded; main.append(frame); });
  await frame.contentDocument?.fonts.ready;
  for (const link of frame.contentDocument?.links ?? []) link.target = "_blank";
  if (old?.contentDocument) frame.contentWindow.scrollTo(old.contentWindow.scrollX, old.contentWindow.scrollY);
  frame.style.visibility = "";
  old?.remove();
}

async function follow() {
  let seen = 0, page = 0;
  for (;;) {
    try {
      const state = await (await fetch(`state?seen=${seen}`)).json();
      if (state.version === seen) continue;
      if (state.page && state.page !== page) await load(state.page);
      ({ version: seen, page } = state);
      const broken = show(state.messages);
      button.disabled = broken;
      say(broken ? (page ? "The file has an error; this is the last good report." : "The file has an error.") : "Up to date", broken);
    } catch {
      say("reportgen serve has stopped.", true);
      seen = page = 0;
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
}

button.onclick = async () => {
  button.disabled = true;
  try {
    const response = await fetch("report.pdf");
    if (response.ok) {
      const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
      Object.assign(document.createElement("a"), { href: URL.createObjectURL(await response.blob()), download: name }).click();
    } else {
      show([{ level: "error", place: "the PDF", text: "it cannot be made", excerpt: await response.text() }]);
    }
  } finally {
    button.disabled = false;
  }
};

follow();
