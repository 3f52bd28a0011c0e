// The latest message to the user, in a strip that covers nothing.

import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Prose } from "../../../vscode-extension/webview/prose";
import type { Store } from "../state";
import { Icon } from "./icons";

/** For one that warns of nothing, and has nothing to press or to copy. */
const lifetimeMs = 10_000;

export function NoticeBox({ store }: { store: Store }): JSX.Element {
  const { notice } = store.state;
  const dismiss = (): void => store.set({ notice: undefined });
  useEffect(() => {
    if (notice?.tone !== "info" || notice.action || notice.link) return undefined;
    const timer = setTimeout(dismiss, lifetimeMs);
    return () => clearTimeout(timer);
  }, [notice]);

  function act(): void {
    dismiss();
    notice?.action?.run();
  }

  return (
    <section aria-label="Messages" aria-live="polite">
      {notice && (
        <div class={`notice is-${notice.tone}`} role={notice.tone === "info" ? undefined : "alert"}>
          <Icon name={notice.tone} />
          <div class="message">
            <p>
              <Prose text={notice.text} />
            </p>
            {notice.link && (
              <input
                type="text"
                readOnly
                aria-label="Link"
                aria-live="off"
                value={notice.link}
                onFocus={({ currentTarget }) => currentTarget.select()}
              />
            )}
            {notice.action && (
              <button type="button" class="control" onClick={act}>
                {notice.action.label}
              </button>
            )}
          </div>
          <button type="button" class="control quiet" aria-label="Dismiss" onClick={dismiss}>
            <Icon name="close" />
          </button>
        </div>
      )}
    </section>
  );
}
