import type { VNode } from "preact";
import { send, session } from "../api/http";
import type { Session } from "../api/types";
import { Field, Form, Submit, type Values } from "../app/forms";
import { navigate } from "../app/router";
import { Page } from "../app/states";
import { saveZone, ZoneFields } from "../manager/SettingsPage";
import { passwordHint } from "./WelcomePage";

export function SetupPage(): VNode {
  const create = async (values: Values): Promise<void> => {
    const token = new URLSearchParams(location.hash.slice(1)).get("token") ?? "";
    const account = { token, name: values.text("name"), password: values.text("password") };
    session.set(await send<Session>("POST", "/setup", account));
    // The link is used up by now. If this fails, the next page says that they are still to be chosen.
    await saveZone(values).catch(() => {});
    navigate("/", true);
  };
  return (
    <Page narrow title="Set up your market" subtitle="Create the first manager. This link works only once.">
      <Form class="card stack" onSubmit={create}>
        <Field name="name" label="Name" value="manager" autoComplete="username" />
        <Field name="password" label="Password" type="password" autoComplete="new-password" hint={passwordHint} />
        <ZoneFields />
        <Submit label="Create manager" />
      </Form>
    </Page>
  );
}
