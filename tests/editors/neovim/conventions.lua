-- What any Neovim plug-in should have: file types, highlighting, completion, help, health, and advice on faults.

local harness = require("harness")
local user = require("user")
local test, equal, contains, eventually = harness.test, harness.equal, harness.contains, harness.eventually

local function group_at(text)
  user.go_to(text)
  return vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")
end

local function scratch(filetype, lines)
  vim.cmd("enew!")
  vim.bo.buftype = "nofile"
  vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
  vim.bo.filetype = filetype
end

local function health()
  vim.cmd("silent checkhealth ctlstar")
  local report = user.text()
  vim.cmd("bwipeout")
  return report
end

test("file types", function()
  for name, filetype in pairs({ ["a.ctls"] = "ctlstar", ["A.CTLS"] = "ctlstar", ["a.tlsf"] = "tlsf" }) do
    equal(vim.filetype.match({ filename = name }), filetype)
  end
end)

test("highlighting tells the two languages apart", function()
  local lines = { "guarantee {", "  reset: AG idle(Grant) U 12; /* a /* b */ still */ after", "}" }
  scratch("ctlstar", lines)
  equal(vim.tbl_map(group_at, { "guarantee", "reset", "AG", "idle", "Grant", "U", "12", "still", "after" }), {
    "tlsfSection",
    "ctlstarItemName",
    "tlsfTemporal",
    "tlsfFunction",
    "",
    "tlsfTemporal",
    "tlsfNumber",
    "tlsfBlockComment",
    "",
  })
  scratch("tlsf", lines)
  equal(vim.tbl_map(group_at, { "guarantee", "AG", "U" }), { "", "", "tlsfTemporal" })
end)

test("the words of values and the past are highlighted only where they are no names", function()
  scratch("ctlstar", {
    "IMPORT patterns; INFO { PATHS: Assumed }",
    "REGISTERS { timer: 0..9 = 0 then next(a); }",
    "PREFER { Y (a) S H[0:2] b; O && T; }",
    "INPUTS { import; prefer; count; }",
  })
  local groups = {
    IMPORT = "ctlstarImport",
    PATHS = "tlsfField",
    REGISTERS = "tlsfSection",
    timer = "",
    ["then"] = "tlsfKeyword",
    next = "ctlstarBuiltIn",
    PREFER = "tlsfSection",
    ["Y ("] = "tlsfTemporal",
    ["S H"] = "tlsfTemporal",
    ["H["] = "tlsfTemporal",
    ["O &&"] = "",
    ["T;"] = "",
    import = "",
    prefer = "",
    count = "",
  }
  for text, group in pairs(groups) do
    equal({ text, group_at(text) }, { text, group })
  end
end)

test("indenting and commenting", function()
  scratch("ctlstar", {})
  user.press("iGUARANTEE { // why<Esc>")
  vim.bo.formatoptions = ""
  user.press("oG (<CR>a<CR>);<CR>}<Esc>2Ggcc")
  equal(user.text(), "GUARANTEE { // why\n  // G (\n    a\n  );\n}")
end)

test(":Ctlstar completes its words, and refuses others", function()
  equal(vim.fn.getcompletion("Ctlstar s", "cmdline"), { "sat", "simulate", "stop", "synth" })
  equal(
    vim.fn.getcompletion("silent Ctlstar export ", "cmdline"),
    { "aiger", "c", "dot", "h", "hoa", "json", "python", "rust", "st", "verilog" }
  )
  equal(vim.fn.getcompletion("Ctlstar export c n", "cmdline"), { "name=", "nomonitor" })
  equal(vim.fn.getcompletion("Ctlstar check ", "cmdline"), {})
  vim.cmd("Ctlstar export png")
  user.sees_message("Unexpected `png` after :Ctlstar. Expected one of: aiger, c, dot")
  vim.cmd("Ctlstar play")
  user.sees_message("There is no machine yet")
  vim.cmd("Ctlstar")
  user.sees_message("No ctlstar server is attached")
end)

test(":help covers every subcommand, and its tags are up to date", function()
  for _, name in ipairs(vim.fn.getcompletion("Ctlstar ", "cmdline")) do
    vim.cmd("help :Ctlstar-" .. name)
    contains(vim.api.nvim_get_current_line(), "*:Ctlstar-" .. name .. "*")
  end
  local copy = vim.fn.tempname()
  vim.fn.mkdir(copy)
  vim.uv.fs_copyfile("neovim-plugin/doc/ctlstar.txt", copy .. "/ctlstar.txt")
  vim.cmd("helpclose | helptags " .. copy)
  equal(vim.fn.readfile("neovim-plugin/doc/tags"), vim.fn.readfile(copy .. "/tags"))
end)

test("a missing binary gets advice, and a restart finds it", function()
  local path = vim.env.PATH
  vim.env.PATH = ""
  user.edit("tests/editors/fixtures/delay.ctls")
  local report = health()
  vim.env.PATH = path
  user.sees_message("Cannot find `ctlstar`. Put it on PATH")
  contains(report, "ERROR Cannot find `ctlstar`")

  vim.cmd("Ctlstar restart")
  user.sees_status("AHT")
  report = health()
  contains(report, "OK ctlstar 0.")
  contains(report, "OK Attached to")
end)

test("after a crash no verdict and no machine is kept, and a restart mends it", function()
  user.open("delay.ctls")
  vim.cmd("Ctlstar synth")
  user.sees_split("machine", "HOA")
  vim.uv.kill(user.server_pid(), "sigkill")
  user.sees_status("[]")
  vim.cmd("Ctlstar check")
  user.sees_message(":Ctlstar restart")

  vim.cmd("Ctlstar restart")
  user.sees_status("AHT")
  vim.cmd("Ctlstar play")
  user.sees_message("There is no machine yet")

  -- In Neovim 0.11.0, this function does nothing to servers and buffers that are there already.
  local before, enable = user.server_pid(), vim.lsp.enable
  vim.lsp.enable = function() end
  vim.cmd("Ctlstar restart")
  vim.lsp.enable = enable
  eventually(function()
    assert(user.server_pid() ~= before)
  end)
  user.sees_status("AHT")
end)

test("the server ends by itself on exit, though Neovim leaves its input open", function()
  user.open("delay.ctls")
  local server = user.server_pid()
  vim.lsp.get_clients({ bufnr = 0 })[1]:stop()
  eventually(function()
    assert(not vim.uv.kill(server, 0))
  end)
end)

test("an unnamed buffer gets its server when it is written", function()
  vim.cmd("silent! only | enew!")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "OUTPUTS { g; } GUARANTEE { G g; }" })
  vim.bo.filetype = "ctlstar"
  vim.cmd("Ctlstar check")
  user.sees_message("Open or write a .ctls")
  vim.cmd("silent write " .. vim.fn.tempname() .. ".ctls")
  user.sees_status("AHT")
end)

harness.finish()
