import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { capitalize } from "../../shared/format";
import { Icon } from "../../shared/Icon";
import { Badge, Notice, Table } from "../../shared/ui";
import { passwordHint } from "../account/WelcomePage";
import { send } from "../api/http";
import type { Account } from "../api/types";
import { DialogButton } from "../app/Dialog";
import { Field, type Values } from "../app/forms";
import { useList } from "../app/paging";
import { Page, Pending } from "../app/states";
import { dayAndClock } from "../app/time";

export function PeoplePage({ me }: { me: Account }): VNode {
  const [search, setSearch] = useState("");
  const [done, setDone] = useState<string>();
  const people = useList<Account>("/accounts", search.trim() ? { search: search.trim() } : {});
  const password = (
    <Field name="password" label="Password" type="password" autoComplete="new-password" hint={passwordHint} />
  );

  const addManager = async (values: Values): Promise<void> => {
    const added = await send<Account>("POST", "/managers", {
      name: values.text("name"),
      password: values.text("password"),
    });
    setDone(`${added.name} is now a manager.`);
    people.reload();
  };
  const resetButton = (account: Account): VNode => {
    const reset = async (values: Values): Promise<void> => {
      await send("PUT", `/accounts/${account.id}/password`, { password: values.text("password") });
      setDone(`${account.name} has a new password.`);
    };
    return (
      <DialogButton
        label="Reset"
        class="button small"
        title={`New password for ${account.name}`}
        confirm="Set password"
        onConfirm={reset}
      >
        <p class="muted">They are signed out everywhere. Give them the new password yourself.</p>
        {password}
      </DialogButton>
    );
  };
  const add = (
    <DialogButton
      label={
        <>
          <Icon name="plus" size={16} /> Add manager
        </>
      }
      class="button primary"
      title="Add a manager"
      confirm="Add"
      onConfirm={addManager}
    >
      <Field name="name" label="Name" autoComplete="off" />
      {password}
    </DialogButton>
  );

  return (
    <Page title="People" subtitle="Travelers sign up by themselves. Managers are added here." actions={add}>
      {done && <Notice tone="good">{done}</Notice>}
      <div class="card stack">
        <Field
          name="search"
          label="Search by name"
          hideLabel
          placeholder="Search by name"
          type="search"
          value={search}
          onChange={setSearch}
        />
        {!people.data && <Pending resources={[people]} />}
        {people.data?.length === 0 && <p class="muted">Nobody has such a name.</p>}
        {people.data && people.data.length > 0 && (
          <Table
            label="Accounts"
            rows={people.data}
            columns={[
              { title: "Name", cell: (account) => <strong>{account.name}</strong> },
              {
                title: "Role",
                cell: ({ role }) => <Badge tone={role === "manager" ? "info" : "plain"}>{capitalize(role)}</Badge>,
              },
              { title: "Joined", wide: true, cell: (account) => dayAndClock(account.createdAt) },
              {
                title: "Password",
                number: true,
                cell: (account) => (account.id === me.id ? <span class="muted">You</span> : resetButton(account)),
              },
            ]}
          />
        )}
        {people.more}
      </div>
    </Page>
  );
}
