-- Read-only buffers in a split beside a specification, one of each kind. Each says when it is stale.

local status = require("ctlstar.status")

local M = {}

---@alias ctlstar.SplitKind "machine"|"explanation"|"ltl"|"aht"|"play"|"rules"|"simulation"|"witnesses"|"vcd"|"wishes"|"model"|"log"|"monitor"

---@class ctlstar.Content
---@field title string
---@field text string
---@field meaning? string What the text was computed from.
---@field filetype? string
---@field highlights? ctlstar.Highlight[]

--- Lines count from 0, and columns in bytes.
---@alias ctlstar.Highlight { line: integer, from: integer, to: integer, group: string }

---@class ctlstar.Split
---@field source integer
---@field kind ctlstar.SplitKind
---@field content ctlstar.Content

--- By the split's own buffer.
---@type table<integer, ctlstar.Split>
local splits = {}

local namespace = vim.api.nvim_create_namespace("ctlstar.split")

---@param buffer integer
local function update_title(buffer)
  local split = splits[buffer]
  local meaning = status.meaning(split.source)
  local stale = meaning == nil or meaning ~= split.content.meaning
  vim.b[buffer].ctlstar_title = (stale and "[stale] " or "") .. split.content.title
end

vim.api.nvim_create_autocmd("User", {
  group = vim.api.nvim_create_augroup("ctlstar.split", {}),
  pattern = "CtlstarStatus",
  callback = function()
    for buffer in pairs(splits) do
      update_title(buffer)
    end
  end,
})

---@param source integer
---@param kind ctlstar.SplitKind
---@return integer? buffer
function M.find(source, kind)
  for buffer, split in pairs(splits) do
    if split.source == source and split.kind == kind then
      return buffer
    end
  end
end

--- The specification whose conflict the quickfix list holds.
---@return integer?
function M.source_of_quickfix()
  local context = vim.fn.getqflist({ context = true }).context
  return type(context) == "table" and context.ctlstar or nil
end

--- The specification that `buffer` shows something of, or else `buffer` itself.
---@param buffer integer
---@return integer
function M.source_of(buffer)
  if vim.bo[buffer].buftype == "quickfix" then
    return M.source_of_quickfix() or buffer
  end
  return splits[buffer] and splits[buffer].source or buffer
end

---@param source integer
---@param kind ctlstar.SplitKind
---@return integer buffer
local function create(source, kind)
  local buffer = vim.api.nvim_create_buf(false, true)
  local file = vim.fs.basename(vim.api.nvim_buf_get_name(source))
  vim.api.nvim_buf_set_name(buffer, ("ctlstar://%d/%s/%s"):format(source, file, kind))
  vim.bo[buffer].bufhidden = "wipe"
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close the split" })
  vim.api.nvim_create_autocmd("BufWipeout", {
    buffer = buffer,
    callback = function()
      splits[buffer] = nil
    end,
  })
  return buffer
end

--- The first split opens to the right of its specification, and the others under it.
---@param buffer integer
---@param source integer
local function open_window(buffer, source)
  local place = { split = "right", win = math.max(vim.fn.bufwinid(source), 0) }
  for other, split in pairs(splits) do
    if split.source == source and vim.fn.bufwinid(other) ~= -1 then
      place = { split = "below", win = vim.fn.bufwinid(other) }
    end
  end
  local window = vim.api.nvim_open_win(buffer, false, place)
  -- Through a variable, so that a `%` in the title stays text.
  for option, value in pairs({ winbar = "%{b:ctlstar_title}", number = false, relativenumber = false, wrap = false }) do
    vim.api.nvim_set_option_value(option, value, { win = window, scope = "local" })
  end
end

--- Replaces the text of a split that is open.
---@param buffer integer
---@param content ctlstar.Content
function M.fill(buffer, content)
  splits[buffer].content = content
  update_title(buffer)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.split((content.text:gsub("\n$", "")), "\n"))
  vim.bo[buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for _, mark in ipairs(content.highlights or {}) do
    vim.api.nvim_buf_set_extmark(buffer, namespace, mark.line, mark.from, { end_col = mark.to, hl_group = mark.group })
  end
  if vim.bo[buffer].filetype ~= (content.filetype or "") then
    vim.bo[buffer].filetype = content.filetype or ""
  end
end

--- Opens the split if need be. The cursor stays where it is.
---@param source integer
---@param kind ctlstar.SplitKind
---@param content ctlstar.Content
---@return integer buffer
function M.show(source, kind, content)
  local buffer = M.find(source, kind) or create(source, kind)
  splits[buffer] = { source = source, kind = kind, content = content }
  if vim.fn.bufwinid(buffer) == -1 then
    open_window(buffer, source)
  end
  M.fill(buffer, content)
  return buffer
end

---@param source integer
---@param kinds ctlstar.SplitKind[]
function M.close(source, kinds)
  for _, kind in ipairs(kinds) do
    local buffer = M.find(source, kind)
    if buffer then
      vim.api.nvim_buf_delete(buffer, {})
    end
  end
end

return M
