-- The stepper and the rules.

local harness = require("harness")
local user = require("user")

local test, equal = harness.test, harness.equal

local function answer(key, line)
  vim.ui.input = function(_, confirm)
    confirm(line)
  end
  user.press(key)
end

local function start_hoist()
  local source = user.open("hoist.ctls")
  vim.cmd("Ctlstar synth")
  user.sees_status("realisable")
  user.sees_split("machine", "")
  vim.cmd("Ctlstar play")
  user.sees_split("play", "2 height=4  (2..9)")
  return source
end

-- The terms that are lit in the rule of `target`.
local function lit(target)
  local buffer = vim.api.nvim_win_get_buf(user.sees_split("rules", target .. " = "))
  local terms = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true })) do
    local line = vim.api.nvim_buf_get_lines(buffer, mark[2], mark[2] + 1, true)[1]
    if mark[4].hl_group == "CtlstarTrue" and line:find(" " .. target .. " = ", 1, true) then
      table.insert(terms, line:sub(mark[3] + 1, mark[4].end_col))
    end
  end
  return terms
end

test("the rules are lit by the inputs, and K says why an output is on", function()
  start_hoist()
  equal(lit("horn"), { "!warned" })
  user.press("1")
  user.sees_split("play", "1 [x] lift*         │ [x] horn")
  equal(lit("horn"), { "horn", "lift", "!warned" })
  vim.fn.cursor(2, 1)
  user.press("K")
  user.sees_split("play", "horn is on, as `warns` defines it.")
end)

test("a run takes many steps, the load follows, and the run is saved", function()
  local source = start_hoist()
  user.press("1")
  user.sees_split("play", "[x] lift")
  answer("R", "for 10s")
  user.sees_split("play", "Step 100 (10s)")
  user.sees_split("play", "horn_t  0…98")
  user.sees_split("rules", "‹100›")
  answer("R", "until height == 6")
  user.sees_split("play", "2 height=7  (2..9)")

  user.press("2")
  user.sees_split("play", "Step 303 (30.3s) breaks `moves`")
  user.press("f")
  user.sees_split("play", "2 height=7  (2..9)")

  answer("S", "hoists_late")
  user.sees_message("Added the scenario")
  harness.contains(user.text(source), "SCENARIO hoists_late {\n  set lift;\n  for 30s expect horn;\n")
  user.press("r")
  user.sees_split("play", "Step 0 (0s)  What are the inputs?\n 1 [ ] lift ")
end)

harness.finish()
