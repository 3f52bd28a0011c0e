// What there is to open: the examples, the paper's rows, and the user's drafts.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Playground } from "../playground";
import type { Draft } from "../work/drafts";
import { examples, paper, stemOf, type Work } from "../work/work";
import { Card, moveAmongButtons, showDialog } from "./dialogs";
import { Icon } from "./icons";

/** The first sentence of the comment that it begins with. */
function descriptionOf({ text }: Work): string | undefined {
  const comment = /^(\/\/.*\n)+/.exec(text)?.[0].replace(/\s*\/\/\s*/g, " ");
  return comment?.split(/(?<=\.)\s/)[0]?.trim();
}

function Shelf({ works, look, pick }: { works: Work[]; look: string; pick(work: Work): void }): JSX.Element {
  return (
    <ul class={`cards ${look}`} onKeyDown={moveAmongButtons}>
      {works.map((work) => (
        <li key={work.name}>
          <Card label={stemOf(work.name)} description={descriptionOf(work)} onPick={() => pick(work)} />
        </li>
      ))}
    </ul>
  );
}

export async function showExamples(page: Playground): Promise<void> {
  const body = (pick: (work: Work) => void): JSX.Element => (
    <>
      <Shelf works={examples} look="shelf" pick={pick} />
      <h3>The paper's nine rows</h3>
      <p class="aside">Bloem, Schewe and Khalimov, “CTL* Synthesis via LTL Synthesis”, SYNT 2017.</p>
      <Shelf works={paper} look="chips" pick={pick} />
    </>
  );
  const work = await showDialog(page.store, "Examples", body, "huge");
  if (work) await page.desk.open(work);
}

function DraftList({ page, pick }: { page: Playground; pick(work: Work): void }): JSX.Element {
  const { drafts } = page.desk;
  const [all, setAll] = useState(() => drafts.list());
  // Deleting takes two presses.
  const [doomed, setDoomed] = useState<Draft>();

  function remove(draft: Draft): void {
    if (doomed !== draft) {
      setDoomed(draft);
      return;
    }
    drafts.remove(draft);
    page.offerDrafts();
    setAll(drafts.list());
  }

  function describe(draft: Draft): string {
    const time = new Date(draft.time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const lines = draft.text.trimEnd().split("\n").length;
    return `${drafts.isOpen(draft) ? "In the editor" : time} · ${lines} ${lines === 1 ? "line" : "lines"}`;
  }

  return (
    <>
      <p class="aside">
        {all.length === 0 && "There are none yet. "}
        What you write or open is kept here, in this browser alone. One draft can import another by its name.
      </p>
      <ul class="cards drafts">
        {all.map((draft) => (
          <li key={draft.key}>
            <Card label={draft.name} description={describe(draft)} onPick={() => pick(draft)} />
            {!drafts.isOpen(draft) && (
              <button
                type="button"
                class={`control ${doomed === draft ? "danger" : "quiet"}`}
                aria-label={doomed === draft ? `Delete ${draft.name} for good` : `Delete ${draft.name}`}
                onClick={() => remove(draft)}
              >
                {doomed === draft ? "Delete for good" : <Icon name="trash" />}
              </button>
            )}
          </li>
        ))}
      </ul>
    </>
  );
}

export async function showDrafts(page: Playground): Promise<void> {
  page.editor.flush();
  const draft = await showDialog<Work>(page.store, "Drafts", (pick) => <DraftList page={page} pick={pick} />);
  if (draft) await page.desk.openDraft(draft);
}
