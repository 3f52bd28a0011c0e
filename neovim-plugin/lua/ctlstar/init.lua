-- The plug-in's public functions. See :help ctlstar-api.

local M = {}

local verdicts = { REALIZABLE = "realisable", UNREALIZABLE = "unrealisable", UNKNOWN = "unknown" }

---@param status ctlstar.Status
---@return string
local function state(status)
  if status.running and not status.running.live then
    return "solving…"
  elseif status.errors > 0 then
    return status.errors == 1 and "1 error" or status.errors .. " errors"
  elseif not status.hasGuarantees then
    return "no guarantees yet"
  elseif status.warning and not status.stale then
    return "realisable by breaking assumptions"
  end
  return status.verdict and not status.stale and verdicts[status.verdict] or "not checked"
end

--- The verdict and the AHT size, such as "realisable · AHT 10 · checked". Empty for any other buffer.
---@param buffer? integer The current one by default.
---@return string
function M.statusline(buffer)
  local status = require("ctlstar.status").of(buffer ~= 0 and buffer or vim.api.nvim_get_current_buf())
  if not status then
    return ""
  end
  local parts = { state(status) }
  for name, value in vim.spairs(status.parameters) do
    table.insert(parts, ("%s = %s"):format(name, value))
  end
  if status.ahtStates and status.hasGuarantees then
    table.insert(parts, "AHT " .. status.ahtStates)
  end
  if status.certified and parts[1] == verdicts[status.verdict] then
    table.insert(parts, "checked")
  end
  return table.concat(parts, " · ")
end

return M
