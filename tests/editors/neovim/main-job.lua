-- From opening a file to a machine or a conflict, with no setup() call.

local harness = require("harness")
local user = require("user")
local test, equal, contains, eventually = harness.test, harness.equal, harness.contains, harness.eventually

local function aht_size()
  return eventually(function()
    return assert(tonumber(require("ctlstar").statusline():match("AHT (%d+)")), "no size")
  end)
end

test("the resettable arbiter: break it, mend it, read a hover, and get a machine by a code action", function()
  user.open("arbiter.ctls")
  user.replace("idle(grant)", "idle(grunt)")
  eventually(function()
    equal(#user.errors(), 1)
  end)
  contains(user.errors()[1].message, "grunt")
  equal({ user.errors()[1].lnum, user.errors()[1].col }, { 8, 25 })
  user.sees_status("1 error")

  user.go_to("grunt")
  user.code_action("`grant`")
  eventually(function()
    equal(user.errors(), {})
  end)
  contains(user.text(), "idle(grant);")

  local hover = user.hover("EFG")
  contains(hover, "there is a path")
  contains(hover, "v_reset")
  assert(hover:match("AHT states%s+2 "), hover)

  user.code_action("Synthesi")
  contains(user.text(vim.api.nvim_win_get_buf(user.sees_split("machine", "HOA: v1"))), '"grant_1"')
  user.sees_status("[realisable")
end)

test("sizes change on an edit, in the status line, the code lens and the hints", function()
  user.open("arbiter.ctls")
  local before = aht_size()
  user.replace("AG EFG idle(grant)", "AG EF (idle(grant) && X (grant[0] && X X X grant[1]))")
  eventually(function()
    assert(aht_size() > before, "the size did not grow")
    contains(user.decorations(), "AHT " .. aht_size())
    assert(#vim.lsp.inlay_hint.get({ bufnr = 0 }) >= 3, "too few hints")
  end)
end)

test("the code lens checks the file", function()
  user.open("delay.ctls")
  local lens = eventually(function()
    return assert(vim.iter(user.lenses()):find(function(lens)
      return lens.command.command == "ctlstar.check"
    end))
  end)
  vim.ui.select = function(items, _, choose)
    choose(vim.iter(items):find(function(item)
      return item.lens.command.command == "ctlstar.check"
    end))
  end
  vim.fn.cursor(lens.range.start.line + 1, 1)
  vim.lsp.codelens.run()
  user.sees_message("realisable")
  user.sees_status("[realisable")
end)

test("a machine is stepped, witnessed and exported, and turns stale only when the meaning changes", function()
  local source = user.open("delay.ctls")
  vim.cmd("Ctlstar synth minimal")
  local machine = user.sees_split("machine", "States: 2")
  equal(user.title(machine), "Machine with 2 states (hoa)")

  vim.cmd("Ctlstar play")
  user.sees_split("play", "1 [ ] r")
  user.press("1s1ss")
  user.sees_split(
    "play",
    "state  0   1   0   0\nr      ████▁▁▁▁▁▁▁▁▁▁▁▁\ng      ▁▁▁▁████▁▁▁▁▁▁▁▁"
  )
  user.press("uu")
  user.sees_split("play", "state  0   1\n")
  user.press("q")

  vim.cmd("Ctlstar witnesses")
  user.sees_split("witnesses", "busy")
  user.sees_split("witnesses", "╰")
  vim.cmd("Ctlstar export verilog")
  user.sees_split("machine", "endmodule")

  vim.api.nvim_set_current_win(vim.fn.bufwinid(source))
  user.replace("start: !g", "start: g")
  eventually(function()
    contains(user.title(machine), "[stale]")
  end)
  user.replace("start: g", "start: /* as before */ !g")
  eventually(function()
    equal(user.title(machine), "Machine with 2 states (verilog)")
  end)
end)

test("the LTL follows the edits, and the AHT is shown", function()
  user.open("arbiter.ctls")
  vim.cmd("Ctlstar translate")
  local window = user.sees_split("ltl", "v_reset")
  equal(vim.bo[vim.api.nvim_win_get_buf(window)].modifiable, false)
  user.replace("reset:", "calm:")
  user.sees_split("ltl", "v_calm")
  vim.cmd("Ctlstar draw")
  user.sees_split("aht", "digraph")
end)

test("a conflict goes into the quickfix list, and can be played", function()
  local source = user.open("conflict.ctls")
  vim.cmd("Ctlstar synth")
  user.sees_split("explanation", "UNREALIZABLE")
  local entries = vim.tbl_map(function(item)
    return { item.bufnr, item.lnum, item.text:match("^%w+") }
  end, vim.fn.getqflist())
  equal(entries, { { source, 5, "response" }, { source, 7, "rest" } })
  user.sees_status("[unrealisable")
  user.sees_status(" · checked]")

  vim.cmd("Ctlstar play")
  user.sees_split("play", "1 [ ] g")
  user.press("1s")
  user.sees_split("play", "step   0   1")
end)

test("commands work from the quickfix window, which empties once the conflict is mended", function()
  user.open("conflict.ctls")
  vim.cmd("Ctlstar explain")
  user.sees_split("explanation", "UNREALIZABLE")
  vim.api.nvim_buf_set_lines(0, 6, 7, true, {})
  vim.cmd("copen | Ctlstar check")
  harness.eventually(function()
    equal(vim.fn.getqflist(), {})
  end)
end)

test("the LTL follows the setting k", function()
  local source = user.open("arbiter.ctls")
  vim.cmd("Ctlstar translate")
  user.sees_split("ltl", "d_2_")
  local client = vim.lsp.get_clients({ bufnr = source })[1]
  client.settings = { ctlstar = { k = 7 } }
  client:notify("workspace/didChangeConfiguration", { settings = client.settings })
  user.sees_split("ltl", "d_7_")
end)

test("a user's markup stays text", function()
  user.open("markup.ctls")
  contains(user.hover("never(@g)"):gsub("\\(%p)", "%1"), '<script>alert("x")</script>')
  vim.cmd("Ctlstar explain")
  user.sees_split("explanation", "never(@g)")
end)

test("stop ends the solver", function()
  local buffer = user.open("endless.ctls")
  -- The live check runs in a child too, and would be mistaken for the solver.
  local client = vim.lsp.get_clients({ bufnr = buffer })[1]
  client.settings = { ctlstar = { liveCheck = false, timeout = 0 } }
  client:notify("workspace/didChangeConfiguration", { settings = client.settings })
  local server = user.server_pid()
  vim.cmd("Ctlstar synth")
  user.sees_status("solving")
  eventually(function()
    equal(#user.children(server), 1)
  end)
  vim.cmd("Ctlstar stop")
  eventually(function()
    equal(user.children(server), {})
    assert(not require("ctlstar").statusline():find("solving"))
  end)
  equal(user.messages, {})
end)

harness.finish()
