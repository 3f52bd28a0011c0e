-- The generated LTL, in a split that follows the edits.

local server = require("ctlstar.server")
local split = require("ctlstar.split")
local status = require("ctlstar.status")

local M = {}

--- For each specification, the `version` whose LTL was last asked for.
---@type table<integer, string?>
local wanted = {}

---@param translation { text: string, meaning: string }
---@return ctlstar.Content
local function content(translation)
  return { title = "Generated LTL", text = translation.text, meaning = translation.meaning, filetype = "tlsf" }
end

--- All that the LTL depends on.
---@param source integer
---@param meaning string?
---@return string?
local function version(source, meaning)
  local known = status.of(source)
  return meaning and ("%s %s"):format(meaning, known and known.k)
end

---@param source integer
local function follow(source)
  local current = version(source, status.meaning(source))
  if not current or current == wanted[source] or not split.find(source, "ltl") then
    return
  end
  wanted[source] = current
  server.execute(source, "translate", { uri = vim.uri_from_bufnr(source), quiet = true }, function(translation)
    local buffer = split.find(source, "ltl")
    if buffer and wanted[source] == current then
      split.fill(buffer, content(translation))
    end
  end, function()
    -- The user has typed on. The split says that it is stale, and the next good text is asked for afresh.
    if wanted[source] == current then
      wanted[source] = nil
    end
  end)
end

vim.api.nvim_create_autocmd("User", {
  group = vim.api.nvim_create_augroup("ctlstar.ltl", {}),
  pattern = "CtlstarStatus",
  callback = function(event)
    follow(event.data.buf)
  end,
})

---@param source integer
---@param translation { text: string, meaning: string }
function M.show(source, translation)
  wanted[source] = version(source, translation.meaning)
  split.show(source, "ltl", content(translation))
  follow(source)
end

return M
