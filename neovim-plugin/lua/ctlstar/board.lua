-- The text of the stepper: the step to come, with what is asked for beside the other side's values, and the run so far.

local waveform = require("ctlstar.waveform")

local M = {}

local keys = {
  "1-9, <CR> choose   i type   s step   R run   K why   f free",
  "u undo   r reset   w VCD   S scenario   q close",
}

--- All that is known of the step to come.
---@param position ctlstar.Position
---@param settings ctlstar.Values
---@return ctlstar.Values
function M.values(position, settings)
  local asked = position.prompt and position.prompt.defaults or {}
  local values =
    vim.tbl_extend("force", asked, position.shown_values, position.preview and position.preview.values or {})
  for name, value in pairs(settings) do
    if asked[name] ~= nil then
      values[name] = value
    end
  end
  return values
end

---@param variable ctlstar.Variable
---@param value ctlstar.Value?
---@return string
local function with_value(variable, value)
  if variable.type == "boolean" then
    return ("[%s] %s"):format(value == nil and "?" or value and "x" or " ", variable.name)
  end
  return ("%s=%s"):format(variable.name, waveform.written(value or "?"))
end

--- A star marks what the user has set.
---@param position ctlstar.Position
---@param settings ctlstar.Values
---@return string[]
local function choices(position, settings)
  local prompt, values, lines = position.prompt or {}, M.values(position, settings), {}
  for index, variable in ipairs(prompt.variables or {}) do
    local all = variable.names and table.concat(variable.names, ", ")
      or variable.low and ("%d..%d"):format(variable.low, variable.high)
    local star = settings[variable.name] ~= nil and "*" or ""
    lines[index] = ("%2d %s%s%s"):format(
      index,
      with_value(variable, values[variable.name]),
      star,
      all and ("  (%s)"):format(all) or ""
    )
  end
  for index, option in ipairs(prompt.options or {}) do
    lines[index] = ("%2d %s"):format(index, option)
  end
  return lines
end

--- The machine's outputs, or the environment's inputs.
---@param handle ctlstar.Handle
---@return ctlstar.Variable[]
function M.others(handle)
  return vim.tbl_filter(function(variable)
    return variable.role == (handle.subject == "machine" and "output" or "input")
  end, handle.variables)
end

--- The choices start in its second line, beside the others.
---@param handle ctlstar.Handle
---@param position ctlstar.Position
---@param settings ctlstar.Values
---@return string[]
function M.lines(handle, position, settings)
  local prompt, preview = position.prompt, position.preview or {}
  local time = position.time and (" (%s)"):format(position.time) or ""
  local lines =
    { ("Step %d%s  %s"):format(position.steps_taken, time, prompt and prompt.question or "The play is over.") }

  local left, right, values, width = choices(position, settings), M.others(handle), M.values(position, settings), 0
  for _, line in ipairs(left) do
    width = math.max(width, vim.fn.strdisplaywidth(line))
  end
  for index = 1, math.max(#left, prompt and #right or 0) do
    local other = right[index]
    local line = left[index] or ""
    table.insert(
      lines,
      other and waveform.pad(line, width) .. "  │ " .. with_value(other, values[other.name]) or line
    )
  end

  table.insert(lines, "")
  for _, sentences in ipairs({
    keys,
    { "" },
    position.notes,
    preview.notes or {},
    { preview.why },
    { position.refusal },
  }) do
    vim.list_extend(lines, sentences)
  end
  if lines[#lines] ~= "" then
    table.insert(lines, "")
  end
  local columns = vim.list_slice(position.steps)
  if prompt then
    local step = position.steps_taken
    table.insert(columns, { first = step, last = step, time = position.time, state = position.state, values = values })
  end
  return vim.list_extend(lines, waveform.lines(handle, columns))
end

return M
