-- A recorded run, and a monitor.

local harness = require("harness")
local user = require("user")
local test, equal, contains = harness.test, harness.equal, harness.contains

test("a log opens as a waveform, with the cursor at the step that fails", function()
  user.open("sump.ctls")
  equal(
    vim.fn.getcompletion("Ctlstar verify tests/editors/fixtures/sump.cs", "cmdline"),
    { "tests/editors/fixtures/sump.csv" }
  )
  vim.cmd("Ctlstar verify tests/editors/fixtures/sump.csv")
  local window = user.sees_split("log", "In step 94 (9.4s), the environment breaks the assumption `slowly`.")
  user.sees_message("In step 91 (9.1s), the controller breaks the guarantee `dry`")
  vim.api.nvim_set_current_win(window)
  user.press("j")
  equal(vim.fn.expand("<cword>"), "91")
  user.press("jj")
  equal(vim.fn.expand("<cword>"), "19")
end)

test("a log that cannot be read says where", function()
  user.open("arbiter.ctls")
  vim.cmd("Ctlstar verify tests/editors/fixtures/sump.csv")
  user.sees_message("sump.csv: line 1: there is no column for")
end)

test("a monitor is shown in its language", function()
  user.open("sump.ctls")
  vim.cmd("Ctlstar monitor python name=watch")
  local buffer = vim.api.nvim_win_get_buf(user.sees_split("monitor", "class Watch"))
  equal(vim.bo[buffer].filetype, "python")
  contains(user.text(buffer), "dry")
end)

harness.finish()
