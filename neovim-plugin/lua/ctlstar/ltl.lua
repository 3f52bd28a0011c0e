-- The generated LTL, in a split that follows the edits.

local server = require("ctlstar.server")
local split = require("ctlstar.split")
local status = require("ctlstar.status")

local M = {}

--- For each specification, the meaning whose LTL was last asked for.
---@type table<integer, string?>
local wanted = {}

---@param translation { text: string, meaning: string }
---@return ctlstar.Content
local function content(translation)
  return { title = "Generated LTL", text = translation.text, meaning = translation.meaning, filetype = "tlsf" }
end

---@param source integer
local function follow(source)
  local meaning = status.meaning(source)
  if not meaning or meaning == wanted[source] or not split.find(source, "ltl") then
    return
  end
  wanted[source] = meaning
  server.execute(source, "translate", { uri = vim.uri_from_bufnr(source), quiet = true }, function(translation)
    local buffer = split.find(source, "ltl")
    if buffer and wanted[source] == meaning then
      split.fill(buffer, content(translation))
    end
  end, function()
    -- The user has typed on. The split says that it is stale, and the next good text is asked for afresh.
    if wanted[source] == meaning then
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
  wanted[source] = translation.meaning
  split.show(source, "ltl", content(translation))
  follow(source)
end

return M
