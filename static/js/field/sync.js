// Sending. A record leaves the outbox only on the server's word, and is sent under the same id until then.
import { change, deviceId, load } from "./store.js";

const PATIENCE_MS = 20_000;
const UPLOAD_PATIENCE_MS = 180_000;

class SignedOut extends Error {}

async function ask(path, options = {}, patience = PATIENCE_MS) {
  const response = await fetch(path, { ...options, redirect: "manual", signal: AbortSignal.timeout(patience) });
  if (response.type === "opaqueredirect" || response.status === 403) throw new SignedOut();
  if (!response.ok && response.status !== 422) throw new Error(`HTTP ${response.status}`);
  return response.json();
}

async function loadPlan() {
  const plan = await ask("plan");
  plan.clockError = Date.now() - Date.parse(plan.now);
  await change(({ kept }) => kept.put(plan, "plan"));
  return plan;
}

async function send(entry, plan) {
  const { uid, base, code, author, values, reason, device_time } = entry;
  const body = new FormData();
  body.append("record", JSON.stringify({ uid, base, code, author, values, reason, device_time, device: deviceId() }));
  for (const photo of entry.photos) body.append("photos", photo, "photo.jpg");
  const answer = await ask("records", { method: "POST", body, headers: { "X-CSRFToken": plan.csrf } }, UPLOAD_PATIENCE_MS);
  if (answer.problems) {
    await change(({ outbox }) => outbox.put({ ...entry, problems: answer.problems }));
    return false;
  }
  if (!answer.uid) throw new Error("not the server's answer");
  const sample = plan.samples.find((each) => each.code === code);
  if (sample) Object.assign(sample, answer.conflicts ? { contested: true } : { record: uid, values });
  await change(({ kept, outbox }) => {
    outbox.delete(entry.order);
    kept.put(plan, "plan");
  });
  return true;
}

/** Returns "synced", "offline" or "signedOut". */
async function once() {
  try {
    const plan = await loadPlan();
    const held = new Set();
    let sent = 0;
    for (const entry of (await load()).outbox) {
      // A later record of a sample builds on the earlier, and must not overtake it.
      const waits = entry.problems || entry.author !== plan.user.username || held.has(entry.code);
      if (!waits && (await send(entry, plan))) sent += 1;
      else held.add(entry.code);
    }
    if (sent) await loadPlan();
    return "synced";
  } catch (error) {
    return error instanceof SignedOut ? "signedOut" : "offline";
  }
}

let running = null;
let again = false;

export function synchronise() {
  again = true;
  running ??= (async () => {
    let status;
    while (again) {
      again = false;
      status = await once();
    }
    running = null;
    return status;
  })();
  return running;
}
