-- A run as a timing diagram, in text.

local M = {}

local cell_width = 4

---@class ctlstar.Column
---@field state integer
---@field values ctlstar.Valuation A signal that is not decided yet is missing.

---@param steps ctlstar.Step[]
---@return ctlstar.Column[]
function M.columns(steps)
  return vim.tbl_map(function(step)
    return { state = step.state, values = vim.tbl_extend("error", step.inputs, step.outputs) }
  end, steps)
end

---@param text string
---@param width integer
---@return string
local function pad(text, width)
  return text .. (" "):rep(width - vim.fn.strdisplaywidth(text))
end

---@param value boolean?
---@return string
local function level(value)
  return value == nil and "?" or (value and "█" or "▁"):rep(cell_width)
end

---@param handle ctlstar.Handle
---@param columns ctlstar.Column[]
---@param loop_start? integer The first step, from 0, of the part that repeats for ever.
---@return string[]
function M.lines(handle, columns, loop_start)
  local signals = vim.list_extend(vim.list_slice(handle.inputs), handle.outputs)
  local name_width = #"state"
  for _, signal in ipairs(signals) do
    name_width = math.max(name_width, #signal)
  end

  local lines = {}
  ---@param name string
  ---@param cell fun(column: ctlstar.Column, time: integer): string
  local function add_row(name, cell)
    local cells = { pad(name, name_width + 2) }
    for index, column in ipairs(columns) do
      table.insert(cells, pad(cell(column, index - 1), cell_width))
    end
    table.insert(lines, (table.concat(cells):gsub(" +$", "")))
  end

  add_row("step", function(_, time)
    return tostring(time)
  end)
  add_row("state", function(column)
    return tostring(column.state)
  end)
  for _, signal in ipairs(signals) do
    add_row(signal, function(column)
      return level(column.values[signal])
    end)
  end
  if loop_start then
    add_row("loop", function(_, time)
      return time < loop_start and ""
        or (time == loop_start and "╰" or "─") .. (time == #columns - 1 and "──╯" or "───")
    end)
  end
  return lines
end

return M
