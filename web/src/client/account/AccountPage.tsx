import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { capitalize } from "../../shared/format";
import { Badge, Card, Notice } from "../../shared/ui";
import { send, session } from "../api/http";
import type { Account, Session } from "../api/types";
import { Failure, Field, Form, Submit, useAction, type Values } from "../app/forms";
import { navigate } from "../app/router";
import { Page } from "../app/states";
import { passwordHint } from "./WelcomePage";

export function AccountPage({ account }: { account: Account }): VNode {
  const [changes, setChanges] = useState(0);
  const leaving = useAction();
  const signOut = async (): Promise<void> => {
    await send("DELETE", "/session");
    session.set({ account: null, csrfToken: null, needsSetup: false });
    navigate("/");
  };
  const change = async (values: Values): Promise<void> => {
    const passwords = { currentPassword: values.text("currentPassword"), password: values.text("password") };
    session.set(await send<Session>("PUT", "/account/password", passwords));
    setChanges(changes + 1);
  };
  return (
    <Page
      narrow
      title={account.name}
      back={["/", account.role === "manager" ? "Rounds" : "Your trips"]}
      badge={<Badge>{capitalize(account.role)}</Badge>}
      actions={
        <button type="button" class="button" onClick={() => leaving.run(signOut)}>
          Sign out
        </button>
      }
    >
      <Failure error={leaving.error} />
      <Card title="Password" hint="Changing it signs you out on every other device.">
        {changes > 0 && <Notice tone="good">Your password has been changed.</Notice>}
        <Form key={changes} onSubmit={change}>
          <Field name="currentPassword" label="Current password" type="password" autoComplete="current-password" />
          <Field name="password" label="New password" type="password" autoComplete="new-password" hint={passwordHint} />
          <Submit label="Change password" />
        </Form>
      </Card>
    </Page>
  );
}
