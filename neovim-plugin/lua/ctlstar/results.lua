-- Shows the result of each command, and remembers the machine or strategy that it found.

local server = require("ctlstar.server")
local split = require("ctlstar.split")

local M = {}

---@type table<integer, ctlstar.Handle?>
local handles = {}

--- The file type for each format of a machine.
M.formats = {
  c = "c",
  h = "c",
  python = "python",
  rust = "rust",
  hoa = "hoa",
  aiger = "aiger",
  verilog = "verilog",
  st = "iecst",
  dot = "dot",
  json = "json",
}

---@param source integer
---@return ctlstar.Handle?
function M.handle(source)
  return handles[source]
end

--- The server has dropped what it kept for `source`, and may use its ID again.
---@param source integer
function M.forget(source)
  handles[source] = nil
end

---@param source integer
---@param handle ctlstar.Handle
---@param format? string By default the states of a small machine, and the gates of a large one.
---@param options? ctlstar.CodeOptions
function M.show_machine(source, handle, format, options)
  format = format or (handle.subject == "strategy" and "dot" or handle.listed and "hoa" or "aiger")
  local argument = { id = handle.id, to = format == "h" and "c" or format, header = format == "h" }
  server.execute(source, "export", vim.tbl_extend("error", argument, options or {}), function(export)
    local title = ("%s with %s (%s)"):format(
      handle.subject == "machine" and "Machine" or "Strategy",
      handle.size,
      format
    )
    local content = { title = title, text = export.text, meaning = handle.meaning, filetype = M.formats[format] }
    split.show(source, "machine", content)
  end)
end

---@param source integer
---@param core ctlstar.ConflictEntry[]
local function list_conflict(source, core)
  local encoding = assert(server.client(source)).offset_encoding --[[@as "utf-8"|"utf-16"|"utf-32"]]
  local items = vim.tbl_map(function(entry)
    local location = { uri = entry.uri, range = entry.range }
    local item = assert(vim.lsp.util.locations_to_items({ location }, encoding)[1])
    return vim.tbl_extend("force", item, { type = "E", text = (entry.name and entry.name .. ": " or "") .. entry.text })
  end, core)
  vim.fn.setqflist(
    {},
    " ",
    { title = "ctlstar: these cannot hold together", items = items, context = { ctlstar = source } }
  )
  local window = vim.api.nvim_get_current_win()
  vim.cmd("botright copen " .. math.min(#items + 1, 10))
  vim.api.nvim_set_current_win(window)
end

--- Says the verdict, or that it came too late.
---@param source integer
---@param shown ctlstar.Result
local function announce(source, shown)
  local verdict = not shown.stale and shown.result.verdict
  if verdict == "REALIZABLE" and split.source_of_quickfix() == source then
    vim.fn.setqflist({}, "r", { title = "ctlstar: no conflict is left", items = {} })
  end
  local holds = vim.list_contains({ "REALIZABLE", "SATISFIABLE", "VALID", "PASSED", "SATISFIED" }, verdict)
  server.notify(shown.message, (not holds or shown.result.warning) and vim.log.levels.WARN or nil)
end

---@param item ctlstar.Item
---@return string
local function mention(item)
  return item.name or item.text
end

---@param wish ctlstar.Wish
---@return string
local function fate(wish)
  if wish.kept == nil then
    return "open     " .. mention(wish) .. ": a limit was reached"
  end
  local others = table.concat(vim.tbl_map(mention, wish.conflicts_with), ", ")
  local reason = others ~= "" and ": it conflicts with " .. others or ""
  return (wish.kept and "kept     " or "dropped  ") .. mention(wish) .. reason
end

---@param source integer
---@param solution ctlstar.Solution
local function show_wishes(source, solution)
  local text = table.concat(vim.tbl_map(fate, solution.preferences or {}), "\n")
  if text ~= "" then
    split.show(source, "wishes", { title = "Wishes", text = text, meaning = solution.meaning })
  end
end

--- What is on show of the last machine must not be taken for the new one.
---@param source integer
---@param handle ctlstar.Handle?
local function replace_handle(source, handle)
  handles[source] = handle
  split.close(source, { "play", "rules", "witnesses", "vcd", "wishes" })
end

---@type table<string, (fun(source: integer, result: any, stale: boolean))?>
local views = {
  ["ctlstar.synthesize"] = function(source, solution, stale)
    if solution.handle then
      replace_handle(source, solution.handle)
      M.show_machine(source, solution.handle)
      show_wishes(source, solution)
    elseif solution.verdict == "UNREALIZABLE" and not stale then
      server.execute_on_document(source, "explain")
    end
  end,

  ["ctlstar.explain"] = function(source, solution, stale)
    replace_handle(source, solution.handle)
    split.close(source, { "machine" })
    split.show(source, "explanation", { title = "Explanation", text = solution.text, meaning = solution.meaning })
    if solution.core and #solution.core > 0 and not stale then
      list_conflict(source, solution.core)
    end
  end,

  ---@param decision ctlstar.Decision
  ["ctlstar.sat"] = function(source, decision, stale)
    local title = decision.valid and "Validity" or "Satisfiability"
    split.show(source, "model", { title = title, text = decision.text, meaning = decision.meaning })
    if #decision.places > 0 and not stale then
      list_conflict(source, decision.places)
    end
  end,

  ["ctlstar.simulate"] = function(source, simulation)
    split.show(source, "simulation", { title = "Simulation", text = simulation.text, meaning = simulation.meaning })
  end,

  ["ctlstar.verify"] = function(source, answer)
    require("ctlstar.log").show(source, answer)
  end,

  ["ctlstar.translate"] = function(source, translation)
    require("ctlstar.ltl").show(source, translation)
  end,

  ["ctlstar.draw"] = function(source, drawing)
    split.show(source, "aht", { title = "AHT", text = drawing.dot, meaning = drawing.meaning, filetype = "dot" })
  end,
}

---@param shown ctlstar.Result
function M.show(shown)
  local source = server.buffer_of(shown.uri)
  if not source then
    return
  end
  if shown.result.verdict then
    announce(source, shown)
  end
  local view = views[shown.command]
  if view then
    view(source, shown.result, shown.stale)
  end
end

return M
