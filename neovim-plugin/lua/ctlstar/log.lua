-- Checks a recorded run, and shows each failure as a waveform; or shows the monitor that does so in a program.

local results = require("ctlstar.results")
local server = require("ctlstar.server")
local split = require("ctlstar.split")
local waveform = require("ctlstar.waveform")

local M = {}

---@param source integer
---@param file string?
---@param options table<string, string?> The `clock`, the `reset` and the `scope` of a VCD file.
function M.check(source, file, options)
  if not file then
    return server.notify("Name the log: :Ctlstar verify {file}", vim.log.levels.ERROR)
  end
  local log = vim.uri_from_fname(vim.fs.abspath(file))
  server.execute_on_document(source, "verify", vim.tbl_extend("error", options, { log = log }))
end

---@param excerpt ctlstar.Excerpt
---@return string[] lines Its title, and then the waveform, whose first line marks the step that fails.
local function drawn(excerpt)
  local columns = vim.tbl_map(function(step)
    return {
      first = step.step,
      last = step.step,
      time = step.time,
      values = step.values,
      fails = step.step == excerpt.step,
    }
  end, excerpt.steps)
  return vim.list_extend({ excerpt.title .. "." }, waveform.lines({ variables = excerpt.variables }, columns))
end

---@param source integer
---@param answer ctlstar.LogAnswer
function M.show(source, answer)
  local lines = {}
  for _, excerpt in ipairs(answer.excerpts) do
    table.insert(vim.list_extend(lines, drawn(excerpt)), "")
  end
  local text = table.concat(vim.list_extend(lines, { answer.text }), "\n")
  local buffer = split.show(source, "log", { title = "Log: " .. answer.log, text = text, meaning = answer.meaning })
  local column = (lines[2] or ""):find(waveform.mark, 1, true)
  vim.api.nvim_win_set_cursor(vim.fn.bufwinid(buffer), column and { 2, column - 1 } or { 1, 0 })
end

--- The formats of a machine that are no code.
local listings = { "aiger", "dot", "hoa", "json" }

M.languages = vim.tbl_filter(function(format)
  return not vim.list_contains(listings, format)
end, vim.tbl_keys(results.formats))

---@param source integer
---@param language string?
---@param options { name?: string }
function M.show_monitor(source, language, options)
  language = language or "c"
  local uri, to = vim.uri_from_bufnr(source), language == "h" and "c" or language
  local argument = { uri = uri, quiet = true, to = to, header = language == "h", name = options.name }
  server.execute(source, "monitor", argument, function(code)
    local title, filetype = ("Monitor (%s)"):format(language), results.formats[language]
    split.show(source, "monitor", { title = title, text = code.text, meaning = code.meaning, filetype = filetype })
    if #code.notes > 0 then
      server.notify(("Note: %s."):format(table.concat(code.notes, "; ")))
    end
  end)
end

return M
