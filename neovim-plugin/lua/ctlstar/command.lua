-- The :Ctlstar command and its completion.

local log = require("ctlstar.log")
local results = require("ctlstar.results")
local server = require("ctlstar.server")

local M = {}

---@class ctlstar.Subcommand
---@field run fun(source: integer, argument: string?, options: table)
---@field arguments? string[]|(fun(source: integer): string[]) The words that may follow it.
---@field takes_file? boolean Its argument is the name of a file.
---@field options? string[] Those that may follow its argument. One that ends in `=` takes a value.

---@param name string
---@return ctlstar.Subcommand
local function on_document(name)
  return {
    run = function(source)
      server.execute_on_document(source, name)
    end,
  }
end

---@param action fun(source: integer, handle: ctlstar.Handle, argument: string?, options: ctlstar.CodeOptions)
---@return fun(source: integer, argument: string?, options: ctlstar.CodeOptions)
local function on_handle(action)
  return function(source, argument, options)
    local handle = results.handle(source)
    if handle then
      action(source, handle, argument, options)
    else
      server.notify("There is no machine yet. Run :Ctlstar synth or :Ctlstar explain first.", vim.log.levels.ERROR)
    end
  end
end

--- The scenarios of a buffer, as the server lists them.
---@param source integer
---@return string[]
local function scenario_names(source)
  local client, names = server.client(source), {}
  local request = { textDocument = vim.lsp.util.make_text_document_params(source) }
  local answer = client and client:request_sync("textDocument/documentSymbol", request, 2000, source)
  for _, symbol in ipairs(answer and answer.result or {}) do
    if symbol.kind == vim.lsp.protocol.SymbolKind.Event then
      table.insert(names, symbol.name)
    end
  end
  return names
end

---@return integer
local function current_source()
  return require("ctlstar.split").source_of(vim.api.nvim_get_current_buf())
end

---@param subcommand ctlstar.Subcommand
---@return string[]
local function arguments_of(subcommand)
  local arguments = subcommand.arguments or {}
  return type(arguments) == "function" and arguments(current_source()) or arguments --[[@as string[] ]]
end

---@type table<string, ctlstar.Subcommand?>
local subcommands = {
  check = on_document("check"),
  explain = on_document("explain"),
  translate = on_document("translate"),
  draw = on_document("draw"),
  stop = on_document("stop"),
  synth = {
    arguments = { "minimal" },
    run = function(source, argument)
      server.execute_on_document(source, "synthesize", { minimal = argument and true })
    end,
  },
  sat = {
    arguments = { "valid" },
    run = function(source, argument)
      server.execute_on_document(source, "sat", { valid = argument and true })
    end,
  },
  test = {
    arguments = scenario_names,
    run = function(source, name)
      server.execute_on_document(source, "test", { only = name and { name } })
    end,
  },
  simulate = on_document("simulate"),
  export = {
    arguments = vim.tbl_keys(results.formats),
    options = { "name=", "monitor", "nomonitor" },
    run = on_handle(results.show_machine),
  },
  verify = { takes_file = true, options = { "clock=", "reset=", "scope=" }, run = log.check },
  monitor = { arguments = log.languages, options = { "name=" }, run = log.show_monitor },
  play = { run = on_handle(require("ctlstar.play").start) },
  witnesses = { run = on_handle(require("ctlstar.witnesses").show) },
  import = { run = require("ctlstar.import").run },
  restart = { run = server.restart },
}

---@param words string[]
---@param lead string
---@return string[]
local function starting_with(words, lead)
  local matches = vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, words)
  table.sort(matches)
  return matches
end

---@param word string
---@param expected string[]
local function refuse(word, expected)
  local advice = #expected == 0 and "" or " Expected one of: " .. table.concat(starting_with(expected, ""), ", ") .. "."
  server.notify(("Unexpected `%s` after :Ctlstar.%s"):format(word, advice), vim.log.levels.ERROR)
end

---@param words string[]
function M.run(words)
  local name, argument = words[1] or "check", words[2]
  local subcommand = subcommands[name]
  if not subcommand then
    return refuse(name, vim.tbl_keys(subcommands))
  elseif argument and not subcommand.takes_file and not vim.list_contains(arguments_of(subcommand), argument) then
    return refuse(argument, arguments_of(subcommand))
  end
  ---@type table<string, string|boolean>
  local options = {}
  for _, word in ipairs(vim.list_slice(words, 3)) do
    local option = word:match("^[^=]*=?") or word
    if not vim.list_contains(subcommand.options or {}, option) then
      return refuse(word, subcommand.options or {})
    elseif vim.endswith(option, "=") then
      options[option:sub(1, -2)] = word:sub(#option + 1)
    else
      options.monitor = option == "monitor"
    end
  end
  subcommand.run(current_source(), argument, options)
end

---@param lead string The word being typed.
---@param line string The command line up to the cursor.
---@return string[]
function M.complete(lead, line)
  local words = vim.split(line:match(".*Ct%a*%s+(.*)") or "", "%s+")
  local subcommand = subcommands[words[1]]
  if #words == 1 then
    return starting_with(vim.tbl_keys(subcommands), lead)
  elseif not subcommand then
    return {}
  elseif subcommand.takes_file and not words[3] then
    return vim.tbl_map(vim.fn.fnameescape, vim.fn.getcompletion(lead, "file"))
  end
  return starting_with(#words == 2 and arguments_of(subcommand) or subcommand.options or {}, lead)
end

return M
