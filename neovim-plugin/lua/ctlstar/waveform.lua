-- A run as a timing diagram, in text.

local M = {}

local narrowest_cell = 4

--- It stands over the step of a log that fails.
M.mark = "▼"

---@param text string
---@param width integer
---@return string
function M.pad(text, width)
  return text .. (" "):rep(width - vim.fn.strdisplaywidth(text))
end

--- A Boolean is a level, and any other value is written out. A timer that moves is `1…249`.
---@param column ctlstar.Step
---@param name string
---@param width integer
---@return string
local function drawn(column, name, width)
  local value, last = column.values[name], column.moved and column.moved[name]
  if value == nil then
    return "?"
  elseif type(value) == "boolean" then
    return (value and "█" or "▁"):rep(width)
  end
  return M.written(value) .. (last and "…" .. M.written(last) or "")
end

---@param value ctlstar.Value
---@return string
function M.written(value)
  return type(value) == "number" and ("%d"):format(value) or tostring(value)
end

---@param handle { variables: ctlstar.Variable[], listed?: boolean }
---@param columns ctlstar.Step[] A value that is not decided yet is missing.
---@param loop_start? integer The first step, from 0, of the part that repeats for ever.
---@return string[]
function M.lines(handle, columns, loop_start)
  ---@type { name: string, cell: fun(column: ctlstar.Step, step: integer, width: integer): string }[]
  local rows = {}
  ---@param name string
  ---@param cell fun(column: ctlstar.Step, step: integer, width: integer): string
  local function add_row(name, cell)
    table.insert(rows, { name = name, cell = cell })
  end

  if columns[1] and columns[1].fails ~= nil then
    add_row("fails", function(column)
      return column.fails and M.mark or ""
    end)
  end
  add_row("step", function(column, step)
    return column.first ~= column.last and ("%d–%d"):format(column.first, column.last)
      or tostring(column.first or step)
  end)
  if columns[1] and columns[1].time then
    add_row("time", function(column)
      return column.time or ""
    end)
  end
  if handle.listed then
    add_row("state", function(column)
      return tostring(column.state)
    end)
  end
  for _, variable in ipairs(handle.variables) do
    add_row(variable.name, function(column, _, width)
      return drawn(column, variable.name, width)
    end)
  end
  if loop_start then
    add_row("loop", function(_, step, width)
      local first, last = step == loop_start and "╰" or "─", step == #columns - 1 and "╯" or "─"
      return step < loop_start and "" or first .. ("─"):rep(width - 2) .. last
    end)
  end

  local name_width, widths = #"state", {}
  for _, row in ipairs(rows) do
    name_width = math.max(name_width, #row.name)
    for index, column in ipairs(columns) do
      local needed = vim.fn.strdisplaywidth(row.cell(column, index - 1, 2)) + 1
      widths[index] = math.max(widths[index] or narrowest_cell, needed)
    end
  end
  return vim.tbl_map(function(row)
    local cells = { M.pad(row.name, name_width + 2) }
    for index, column in ipairs(columns) do
      table.insert(cells, M.pad(row.cell(column, index - 1, widths[index]), widths[index]))
    end
    return (table.concat(cells):gsub(" +$", ""))
  end, rows)
end

return M
