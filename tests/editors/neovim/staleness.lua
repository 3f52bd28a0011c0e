-- Nothing on show claims more than is known of the present text.

local harness = require("harness")
local user = require("user")
local test, equal, contains, eventually = harness.test, harness.equal, harness.contains, harness.eventually

local function configure(settings)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  client.settings = { ctlstar = settings }
  client:notify("workspace/didChangeConfiguration", { settings = client.settings })
end

test("a verdict names its file and an overridden parameter", function()
  user.open("arbiter.ctls")
  configure({ parameters = { n = 3 } })
  user.sees_status(" · n = 3 · AHT")
  vim.cmd("Ctlstar check")
  user.sees_message("arbiter.ctls (n = 3 in the settings): Realisable")
end)

test("a verdict on an earlier text is not announced", function()
  user.open("endless.ctls")
  configure({ liveCheck = false, timeout = 0.5 })
  vim.cmd("Ctlstar check")
  user.replace("1073741823", "1")
  user.sees_message("endless.ctls has changed since this command began")
  equal(#user.messages, 1)
end)

test("a question of satisfiability can be stopped, and the live check goes on", function()
  user.open("endless.ctls")
  configure({ timeout = 0 })
  vim.cmd("Ctlstar sat")
  user.sees_status("solving")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "OUTPUTS { g; } GUARANTEE { G g; }" })
  vim.cmd("Ctlstar stop")
  user.sees_status("[realisable")
end)

test("an empty file has no verdict", function()
  user.open("delay.ctls")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, {})
  user.sees_status("[no guarantees yet]")
end)

test("the LTL loses a discarded edit, and is marked once its file is closed", function()
  local source = user.open("arbiter.ctls")
  vim.cmd("Ctlstar translate")
  user.replace("reset:", "calm:")
  user.sees_split("ltl", "v_calm")
  vim.cmd("edit!")
  local window = user.sees_split("ltl", "v_reset")
  vim.cmd.bdelete({ source, bang = true })
  eventually(function()
    contains(user.title(window), "[stale]")
  end)
end)

harness.finish()
