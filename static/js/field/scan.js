// Reading a label: by camera where the browser can, or by a hand scanner, which types.
import { button, element, word } from "./page.js";

const SCANNER_PAUSE_MS = 500;

export const canUseCamera = () => "BarcodeDetector" in window && Boolean(navigator.mediaDevices);

export function find(plan, scanned) {
  const code = scanned.trim().split("?s=").at(-1).toUpperCase();
  return plan?.samples.findLast((sample) => [sample.code, sample.medium?.serial.toUpperCase()].includes(code));
}

export async function withCamera() {
  const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
  const video = element("video", { playsinline: true });
  const dialog = element("dialog", {}, video, button(word("close"), () => dialog.close()));
  try {
    document.body.append(dialog);
    dialog.showModal();
    video.srcObject = stream;
    await video.play();
    const detector = new BarcodeDetector();
    while (dialog.open) {
      const [found] = await detector.detect(video);
      if (found) return found.rawValue;
      await new Promise((resolve) => setTimeout(resolve, 150));
    }
    return null;
  } finally {
    for (const track of stream.getTracks()) track.stop();
    dialog.remove();
  }
}

/** Catch a hand scanner's keys wherever the focus is. */
export function listenForScanner(onScan) {
  let typed = "";
  let last = 0;
  addEventListener("keydown", (event) => {
    const field = event.target;
    // A label scanned while a form's field has the focus is taken out of it again.
    const link = event.key === "Enter" && field.matches(".field input") && field.value.match(/https?:\/\/\S+\?s=\S+$/);
    if (link) {
      field.value = field.value.slice(0, link.index);
      field.dispatchEvent(new Event("input"));
      onScan(link[0]);
    }
    if (field.matches("input, select")) return;
    if (event.timeStamp - last > SCANNER_PAUSE_MS) typed = "";
    last = event.timeStamp;
    if (event.key.length === 1) typed += event.key;
    if (event.key === "Enter" && typed.trim()) {
      event.preventDefault();
      onScan(typed);
      typed = "";
    }
  });
}
