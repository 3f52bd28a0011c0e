// Who may choose the server's binary, and what happens when it is missing.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { eventually, textOf, Workbench } from "./workbench.ts";

const code = await Workbench.start({
  untrusted: true,
  workspaceSettings: { "ctlstar.serverPath": "/no/such/ctlstar" },
});
after(() => code.stop());

test("an untrusted workspace gets the bundled server", async () => {
  await code.open("delay.ctls");
  await code.page.getByText("Restricted Mode", { exact: true }).first().waitFor();
  await eventually(async () => assert.match(await textOf(code.status), /AHT \d+/));
  assert.equal(code.processes().filter(({ isServer }) => isServer).length, 1);
});

test("once trusted, its setting counts, and a missing binary gets advice", async () => {
  await code.run("Workspaces: Manage Workspace Trust");
  await code.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  const toast = code.toast("was not found: /no/such/ctlstar");
  await toast.getByRole("button", { name: "Open Settings" }).waitFor();
  assert.match(await textOf(toast), /Correct the setting ctlstar.serverPath/);
  await eventually(() => assert.deepEqual(code.processes(), []));
});
