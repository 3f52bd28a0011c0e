// The dialogue of the settings.

import type { JSX } from "preact";
import type { Playground } from "../playground";
import type { Settings } from "../settings";
import { showDialog } from "./dialogs";

const switches = {
  viaLtl: "Solve by the paper's reduction to LTL",
  liveCheck: "Find the verdict as I type",
  inlayHints: "Show each guarantee's size",
};

function settingsIn(form: HTMLFormElement): Settings {
  const fields = new FormData(form);
  return {
    timeout: Number(fields.get("timeout")),
    k: fields.get("k") === "" ? null : Number(fields.get("k")),
    viaLtl: fields.has("viaLtl"),
    liveCheck: fields.has("liveCheck"),
    inlayHints: fields.has("inlayHints"),
  };
}

export async function showSettings(page: Playground): Promise<void> {
  const { settings } = page.store.state;
  const body = (answer: (changed: Settings) => void): JSX.Element => (
    <form
      class="form"
      onSubmit={(event) => {
        event.preventDefault();
        answer(settingsIn(event.currentTarget));
      }}
    >
      <label class="stacked">
        <span>Seconds for a command, or 0 for no limit</span>
        <input type="number" name="timeout" required min={0} max={1_000_000} defaultValue={`${settings.timeout}`} />
      </label>
      <label class="stacked">
        <span>k, the number of witness IDs in the LTL</span>
        <input
          type="number"
          name="k"
          min={1}
          max={10_000}
          placeholder="the complete k"
          defaultValue={`${settings.k ?? ""}`}
        />
      </label>
      {Object.entries(switches).map(([name, label]) => (
        <label class="inline" key={name}>
          <input type="checkbox" name={name} defaultChecked={settings[name as keyof typeof switches]} />
          {label}
        </label>
      ))}
      <button type="submit" class="control primary">
        Apply
      </button>
    </form>
  );
  const changed = await showDialog(page.store, "Settings", body);
  if (changed) page.configure(changed);
}
