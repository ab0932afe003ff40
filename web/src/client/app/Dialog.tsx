import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Form, Submit, type Values } from "./forms";

interface DialogButtonProps {
  /** The button that opens the dialog. */
  label: ComponentChildren;
  class?: string;
  title: string;
  confirm: string;
  dismiss?: string;
  onConfirm: (values: Values) => Promise<unknown>;
  children: ComponentChildren;
}

/** A button that asks before it acts. The dialog closes when the action has succeeded. */
export function DialogButton({ label, class: style = "button", ...dialog }: DialogButtonProps): VNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" class={style} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {label}
      </button>
      {open && <Dialog {...dialog} onClose={() => setOpen(false)} />}
    </>
  );
}

export function Dialog(props: Omit<DialogButtonProps, "label"> & { onClose: () => void }): VNode {
  const { title, confirm, dismiss = "Cancel", onConfirm, onClose, children } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const close = (): void => dialog.current?.close();
  useLayoutEffect(() => {
    dialog.current?.showModal();
    // With nothing to fill in, a second press of Enter must not confirm by accident.
    dialog.current?.querySelector<HTMLElement>("input, button[type=button]")?.focus();
  }, []);
  return (
    <dialog ref={dialog} class="card" aria-labelledby={id} onClose={onClose}>
      <Form onSubmit={async (values) => onConfirm(values).then(close)}>
        <h2 id={id}>{title}</h2>
        {children}
        <Submit label={confirm}>
          <button type="button" class="button" onClick={close}>
            {dismiss}
          </button>
        </Submit>
      </Form>
    </dialog>
  );
}
