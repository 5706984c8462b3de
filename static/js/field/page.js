// Words and elements. Everything goes into the page as text, never as HTML.
const WORDS = JSON.parse(document.getElementById("words").textContent);

export const language = () => localStorage.language ?? document.documentElement.lang.slice(0, 2);
export const text = (both) => both?.[language()] ?? both ?? "";
export const word = (key, values = {}) => text(WORDS[key]).replace(/\{(\w+)\}/g, (_, name) => values[name]);
export const listed = (items) => items.join(language() === "zh" ? "、" : ", ");

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value === true || (value !== false && value != null)) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return made;
}

export const button = (label, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, label);
export const note = (tone, ...children) => element("p", { class: `note ${tone}` }, children);
export const badge = (tone, label) => element("span", { class: `badge ${tone}` }, label);

/** A moment on the laboratory's clock, whatever zone the tablet is set to. */
export const labTime = (plan, moment = new Date()) => moment.toLocaleString("sv-SE", { timeZone: plan.time_zone }).slice(0, 16);
export const minutesOf = (time) => Date.parse(`${time.replace(" ", "T")}Z`) / 60_000;
export const hoursAfter = (time, hours) => new Date((minutesOf(time) + hours * 60) * 60_000).toISOString().slice(0, 16).replace("T", " ");
