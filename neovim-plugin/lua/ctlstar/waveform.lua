-- A run as a timing diagram, in text.

local M = {}

local narrowest_cell = 4

---@param text string
---@param width integer
---@return string
local function pad(text, width)
  return text .. (" "):rep(width - vim.fn.strdisplaywidth(text))
end

--- A Boolean is a level, and any other value is written out.
---@param value ctlstar.Value?
---@param width integer
---@return string
local function drawn(value, width)
  if value == nil then
    return "?"
  elseif type(value) == "boolean" then
    return (value and "█" or "▁"):rep(width)
  end
  return M.written(value)
end

---@param value ctlstar.Value
---@return string
function M.written(value)
  return type(value) == "number" and ("%d"):format(value) or tostring(value)
end

---@param handle ctlstar.Handle
---@param columns ctlstar.Step[] A value that is not decided yet is missing.
---@param loop_start? integer The first step, from 0, of the part that repeats for ever.
---@return string[]
function M.lines(handle, columns, loop_start)
  local name_width, cell_width = #"state", narrowest_cell
  for _, variable in ipairs(handle.variables) do
    name_width = math.max(name_width, #variable.name)
    for _, column in ipairs(columns) do
      cell_width = math.max(cell_width, vim.fn.strdisplaywidth(drawn(column.values[variable.name], 1)) + 1)
    end
  end

  local lines = {}
  ---@param name string
  ---@param cell fun(column: ctlstar.Step, time: integer): string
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
  for _, variable in ipairs(handle.variables) do
    add_row(variable.name, function(column)
      return drawn(column.values[variable.name], cell_width)
    end)
  end
  if loop_start then
    add_row("loop", function(_, time)
      local first, last = time == loop_start and "╰" or "─", time == #columns - 1 and "╯" or "─"
      return time < loop_start and "" or first .. ("─"):rep(cell_width - 2) .. last
    end)
  end
  return lines
end

return M
