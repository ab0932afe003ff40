import type { VNode } from "preact";
import { FileButton } from "../app/controls";
import { Failure, Field, useAction, useFormValue } from "../app/forms";
import { textOf } from "./uploads";

const example = "road,start_minute,end_minute,capacity_per_hour,toll\nMain Street,10,25,0,";

/** Closures, lane losses and tolls, typed or from a file. Its value is the form's `changes`. */
export function ChangesField({ note }: { note?: string }): VNode {
  const [text, setText] = useFormValue("changes", "");
  const reading = useAction();
  const read = async (file: File): Promise<void> =>
    setText(textOf(new Uint8Array(await file.arrayBuffer()), file.name));
  return (
    <details>
      <summary>Closures, roadworks and tolls{text.trim() && " (in use)"}</summary>
      <div class="stack tight">
        <Field
          name="changes"
          label="Table of changes"
          rows={4}
          placeholder={example}
          hint={`Minutes count from the start, and blank times mean throughout. Capacity 0 closes a road. ${note ?? ""}`}
          value={text}
          onChange={setText}
        />
        <div class="row">
          <FileButton label="From a CSV file" busy={reading.busy} onChoose={(file) => reading.run(() => read(file))} />
          {!text && (
            <button type="button" class="link" onClick={() => setText(`${example.split("\n")[0]}\n`)}>
              Start with the header
            </button>
          )}
        </div>
        <Failure error={reading.error} />
      </div>
    </details>
  );
}
