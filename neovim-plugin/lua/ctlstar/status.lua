-- What the server last said about each buffer.

local M = {}

---@type table<integer, ctlstar.Status?>
local statuses = {}

---@param buffer integer
---@param status ctlstar.Status?
local function set(buffer, status)
  statuses[buffer] = status
  vim.api.nvim_exec_autocmds("User", { pattern = "CtlstarStatus", data = { buf = buffer }, modeline = false })
  vim.cmd.redrawstatus({ bang = true })
end

---@param buffer integer
---@return ctlstar.Status?
function M.of(buffer)
  return statuses[buffer]
end

---@param buffer integer
---@return string?
function M.meaning(buffer)
  local status = statuses[buffer]
  return status and status.meaning
end

---@param status ctlstar.Status
function M.update(status)
  local buffer = require("ctlstar.server").buffer_of(status.uri)
  if buffer then
    set(buffer, status)
  end
end

---@param buffer integer
function M.forget(buffer)
  set(buffer, nil)
end

return M
