import { render } from "preact";
import { App } from "./app";
import { startAnalysis } from "./state/analysis";
import { startRun } from "./state/run";
import { startStudies } from "./state/studies";
import { startWork } from "./state/work";

async function main(): Promise<void> {
  await startWork();
  startAnalysis();
  startRun();
  startStudies();
  render(<App />, document.body);
  // Browsers allow a service worker only on HTTPS and on this computer. Elsewhere the page needs its network.
  navigator.serviceWorker?.register("offline.js").catch(() => {});
}

void main();
