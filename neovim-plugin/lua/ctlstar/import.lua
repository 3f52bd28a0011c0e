-- :Ctlstar import: a Spectra or Slugs buffer as a new specification, or its errors in the quickfix list.

local server = require("ctlstar.server")

local M = {}

---@class ctlstar.ImportError
---@field uri string
---@field range lsp.Range
---@field message string

---@class ctlstar.ImportAnswer
---@field text? string
---@field remarks string[]
---@field errors ctlstar.ImportError[]

--- The source's name with `.ctls`, and with a number if a file or a buffer has that name.
---@param source integer
---@return string
local function unused_name(source)
  local stem = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(source), ":r")
  local name, copy = stem .. ".ctls", 1
  while vim.fn.getftype(name) ~= "" or vim.fn.bufexists(name) == 1 do
    copy = copy + 1
    name = ("%s_%d.ctls"):format(stem, copy)
  end
  return name
end

---@param source integer
---@param text string
local function show_result(source, text)
  local buffer = vim.fn.bufadd(unused_name(source))
  vim.fn.bufload(buffer)
  vim.bo[buffer].buflisted = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.split((text:gsub("\n$", "")), "\n"))
  vim.api.nvim_open_win(buffer, true, { split = "right" })
end

---@param errors ctlstar.ImportError[]
---@param client vim.lsp.Client
local function show_errors(errors, client)
  local items = {}
  local encoding = client.offset_encoding --[[@as "utf-8"|"utf-16"|"utf-32"]]
  for _, error in ipairs(errors) do
    ---@type lsp.Location[]
    local places = { { uri = error.uri, range = error.range } }
    local item = vim.lsp.util.locations_to_items(places, encoding)[1]
    table.insert(items, vim.tbl_extend("force", item or {}, { text = error.message, type = "E" }))
  end
  vim.fn.setqflist({}, " ", { title = "ctlstar import", items = items })
  vim.cmd("copen | cfirst")
end

--- No server is attached to such a buffer, so any will do.
---@return vim.lsp.Client?
local function any_client()
  local running = vim.lsp.get_clients({ name = "ctlstar" })[1]
  if running or server.binary_problem() then
    return running
  end
  local config = vim.deepcopy(server.config())
  config.root_dir = nil
  local id = vim.lsp.start(config, { attach = false })
  local client = id and vim.lsp.get_client_by_id(id)
  vim.wait(10000, function()
    return not client or client.initialized == true
  end)
  return client
end

---@param source integer
function M.run(source)
  local client = any_client()
  if not client then
    return server.notify(server.binary_problem() or "The ctlstar server did not start.", vim.log.levels.ERROR)
  end
  local text = table.concat(vim.api.nvim_buf_get_lines(source, 0, -1, true), "\n")
  local request = { command = "ctlstar.import", arguments = { { uri = vim.uri_from_bufnr(source), text = text } } }
  client:request("workspace/executeCommand", request, function(failure, result)
    if failure then
      return server.notify(failure.message, vim.log.levels.ERROR)
    end
    ---@type ctlstar.ImportAnswer
    local answer = server.without_nulls(result)
    if not answer.text then
      show_errors(answer.errors, client)
    elseif vim.api.nvim_buf_is_valid(source) then
      show_result(source, answer.text)
      server.notify("Imported: " .. table.concat(answer.remarks, "; ") .. ".")
    end
  end)
end

return M
