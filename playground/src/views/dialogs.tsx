// Modal dialogues: the frame of them all, a choice from a list, and a question.

import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Choice, Question } from "../../../vscode-extension/src/panel/host";
import { Prose } from "../../../vscode-extension/webview/prose";
import type { Store } from "../state";
import { movedBy } from "./controls";
import { Icon } from "./icons";

interface FrameProps {
  title: string;
  look: string;
  dismiss(): void;
  children: ComponentChildren;
}

function Frame({ title, look, dismiss, children }: FrameProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    const first = element?.querySelector<HTMLElement>(".dialog-body :is(input, button)");
    first?.focus();
    if (first instanceof HTMLInputElement) first.select();
    // Closing gives the focus back. Another dialogue has taken this one's place if it is still unanswered.
    return () => {
      element?.close();
      dismiss();
    };
  }, []);
  return (
    <dialog
      ref={dialog}
      class={look}
      aria-labelledby="dialog-title"
      onClose={dismiss}
      onPointerDown={({ target }) => target === dialog.current && dismiss()}
    >
      <div class="dialog-head">
        <h2 id="dialog-title">{title}</h2>
        <button type="button" class="control quiet" aria-label="Close" onClick={dismiss}>
          <Icon name="close" />
        </button>
      </div>
      <div class="dialog-body">{children}</div>
    </dialog>
  );
}

let nextKey = 0;

/** Gives what the body answers, or `undefined` if the user dismisses it. */
export function showDialog<Answer>(
  store: Store,
  title: string,
  body: (answer: (value: Answer) => void) => ComponentChildren,
  look = "",
): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const answer = (value?: Answer): void => {
      if (store.state.dialog === dialog) store.set({ dialog: undefined });
      resolve(value);
    };
    const dialog = (
      <Frame key={nextKey++} title={title} look={look} dismiss={() => answer()}>
        {body(answer)}
      </Frame>
    );
    store.set({ dialog });
  });
}

/** Lets the arrow keys move among the buttons of the element that listens. */
export function moveAmongButtons(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const buttons = [...event.currentTarget.querySelectorAll("button")];
  const moved = movedBy(event.key, buttons.indexOf(event.target as HTMLButtonElement), buttons.length);
  if (moved === undefined) return;
  event.preventDefault();
  buttons[moved]?.focus();
}

export function Card({ label, description, onPick }: Choice & { onPick(): void }): JSX.Element {
  return (
    <button
      type="button"
      class="card"
      aria-label={label.replaceAll("`", "")}
      aria-description={description}
      onClick={onPick}
    >
      <strong>
        <Prose text={label} />
      </strong>
      {description && (
        <span>
          <Prose text={description} />
        </span>
      )}
    </button>
  );
}

export function choose<Item extends Choice>(store: Store, title: string, items: Item[]): Promise<Item | undefined> {
  return showDialog<Item>(store, title, (answer) => (
    <ul class="cards" onKeyDown={moveAmongButtons}>
      {items.map((item, index) => (
        <li key={index}>
          <Card label={item.label} description={item.description} onPick={() => answer(item)} />
        </li>
      ))}
    </ul>
  ));
}

function Asking({ question, answer }: { question: Question; answer(text: string): void }): JSX.Element {
  const [text, setText] = useState(question.value ?? "");
  const [fault, setFault] = useState<string>();

  function submit(event: Event): void {
    event.preventDefault();
    const found = question.validateInput?.(text);
    if (found === undefined) answer(text);
    else setFault(found);
  }

  return (
    <form class="form" onSubmit={submit}>
      <label class="stacked">
        <span>
          <Prose text={question.prompt} />
        </span>
        <input
          type="text"
          value={text}
          spellcheck={false}
          autocapitalize="off"
          aria-invalid={fault !== undefined}
          onInput={({ currentTarget }) => {
            setText(currentTarget.value);
            setFault(undefined);
          }}
        />
      </label>
      {fault && (
        <p class="fault" role="alert">
          {fault}
        </p>
      )}
      <button type="submit" class="control primary">
        OK
      </button>
    </form>
  );
}

export function ask(store: Store, question: Question): Promise<string | undefined> {
  return showDialog<string>(store, question.title, (answer) => <Asking question={question} answer={answer} />);
}
