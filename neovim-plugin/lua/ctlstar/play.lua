-- A split in which the user steps a machine, or plays the system against the environment.

local server = require("ctlstar.server")
local split = require("ctlstar.split")
local waveform = require("ctlstar.waveform")

---@class ctlstar.Play
---@field source integer
---@field handle ctlstar.Handle
---@field buffer integer
---@field moves ctlstar.Move[]
---@field position ctlstar.Position
---@field settings ctlstar.Values What the user has set, which stays so from step to step.
---@field first_choice_line integer
---@field waiting? fun()[] The keys pressed while the server works on a move.
local Play = {}
Play.__index = Play

---@param variable ctlstar.Variable
---@return ctlstar.Value
function Play:setting(variable)
  return self.settings[variable.name] or variable.low or variable.names and variable.names[1] or false
end

---@param variable ctlstar.Variable
---@return string
function Play:choice(variable)
  local value = self:setting(variable)
  if variable.type == "boolean" then
    return ("[%s] %s"):format(value and "x" or " ", variable.name)
  end
  local all = variable.names and table.concat(variable.names, ", ") or ("%d..%d"):format(variable.low, variable.high)
  return ("%s=%s  (%s)"):format(variable.name, waveform.written(value), all)
end

---@return ctlstar.Content
function Play:content()
  local position = self.position
  local prompt = position.prompt
  local columns = vim.list_slice(position.steps)
  local choices = {}
  if prompt then
    local values = vim.deepcopy(position.shown_values)
    for index, variable in ipairs(prompt.variables or {}) do
      values[variable.name] = self:setting(variable)
      table.insert(choices, ("%2d %s"):format(index, self:choice(variable)))
    end
    for index, option in ipairs(prompt.options or {}) do
      table.insert(choices, ("%2d %s"):format(index, option))
    end
    table.insert(columns, { state = position.state, values = values })
  end

  local lines = vim.list_extend(waveform.lines(self.handle, columns), { "" })
  vim.list_extend(lines, position.notes)
  table.insert(lines, prompt and prompt.question or "The play is over.")
  self.first_choice_line = #vim.split(table.concat(lines, "\n"), "\n") + 1
  vim.list_extend(lines, choices)
  vim.list_extend(lines, { "", "1-9, <CR> choose   i type   s step   u undo   r reset   w VCD   q close" })
  return {
    title = self.handle.subject == "machine" and "Step the machine" or "Play against the environment",
    text = table.concat(lines, "\n"),
    meaning = self.handle.meaning,
  }
end

function Play:redraw()
  if vim.api.nvim_buf_is_valid(self.buffer) then
    split.fill(self.buffer, self:content())
  end
end

--- Runs `action` once the position is known, so that fast typing loses no key.
---@param action fun()
function Play:when_ready(action)
  if self.waiting then
    table.insert(self.waiting, action)
  else
    action()
  end
end

---@param moves ctlstar.Move[]
---@param settings? ctlstar.Values They stay set if the server takes the moves.
function Play:go_to(moves, settings)
  if require("ctlstar.results").handle(self.source) ~= self.handle then
    server.notify("The server no longer has this machine. Run :Ctlstar synth again.", vim.log.levels.ERROR)
    return
  end
  self.waiting = {}
  server.execute(self.source, "play", { id = self.handle.id, moves = moves }, function(position)
    local waiting = self.waiting or {}
    self.moves, self.position, self.waiting = moves, position, nil
    self.settings = settings or self.settings
    self:redraw()
    for _, action in ipairs(waiting) do
      self:when_ready(action)
    end
  end, function(message)
    self.waiting = nil
    server.notify(message, vim.log.levels.ERROR)
  end)
end

---@param move ctlstar.Move
---@param settings? ctlstar.Values
function Play:make(move, settings)
  self:go_to(vim.list_extend(vim.list_slice(self.moves), { move }), settings)
end

--- What follows `value` in its type. The lowest follows the highest.
---@param variable ctlstar.Variable
---@param value ctlstar.Value
---@return ctlstar.Value?
local function successor(variable, value)
  if variable.names then
    return variable.names[(vim.fn.index(variable.names, value) + 1) % #variable.names + 1]
  elseif type(value) == "number" then
    return value == variable.high and variable.low or value + 1
  end
  return not value
end

--- Gives a variable its next value, or takes an option.
---@param index integer From 1.
function Play:choose(index)
  local prompt = self.position.prompt
  local variable = prompt and prompt.variables and prompt.variables[index]
  if variable then
    self.settings[variable.name] = successor(variable, self:setting(variable))
    self:redraw()
  elseif prompt and prompt.options and prompt.options[index] then
    self:make({ option = index - 1 })
  end
end

function Play:step()
  local prompt = self.position.prompt
  if prompt and prompt.variables then
    local values = vim.empty_dict()
    for _, variable in ipairs(prompt.variables) do
      values[variable.name] = self:setting(variable)
    end
    self:make({ values = values })
  end
end

--- Takes a step with values such as `floor=2 button[1]`. A Boolean that is left out is off, and the others stay.
---@param line string
function Play:type(line)
  local prompt = self.position.prompt
  local values, is_boolean = vim.empty_dict(), {}
  for _, variable in ipairs(prompt and prompt.variables or {}) do
    is_boolean[variable.name] = variable.type == "boolean"
    values[variable.name] = variable.type ~= "boolean" and self:setting(variable)
  end
  local truths = { ["0"] = false, ["1"] = true, ["false"] = false, ["true"] = true }
  for word in line:gsub("%s*=%s*", "="):gmatch("[^%s,]+") do
    local name, value = word:match("^(.-)=(.*)$")
    if not name or not value then
      values[word] = true
    elseif is_boolean[name] and truths[value] ~= nil then
      values[name] = truths[value]
    else
      values[name] = value:match("^-?%d+$") and tonumber(value) or value
    end
  end
  self:make({ values = values }, vim.tbl_extend("force", self.settings, values))
end

function Play:map_keys()
  ---@param key string
  ---@param description string
  ---@param action fun()
  local function map(key, description, action)
    vim.keymap.set("n", key, function()
      self:when_ready(action)
    end, { buffer = self.buffer, nowait = true, desc = description })
  end
  for index = 1, 9 do
    map(tostring(index), "Choose line " .. index, function()
      self:choose(index)
    end)
  end
  map("<CR>", "Choose the line under the cursor", function()
    self:choose(vim.fn.line(".") - self.first_choice_line + 1)
  end)
  map("s", "Take one step", function()
    self:step()
  end)
  map("i", "Type the values of a step", function()
    vim.ui.input({ prompt = "Step with (name=value …): " }, function(line)
      if line then
        self:type(line)
      end
    end)
  end)
  map("w", "Show the run as VCD", function()
    server.execute(self.source, "vcd", { id = self.handle.id, moves = self.moves }, function(export)
      local title = "The run as VCD; :write FILE saves it"
      split.show(self.source, "vcd", { title = title, text = export.text, meaning = self.handle.meaning })
    end)
  end)
  map("u", "Take back a move", function()
    self:go_to(vim.list_slice(self.moves, 1, #self.moves - 1))
  end)
  map("r", "Start again", function()
    self:go_to({})
  end)
end

local M = {}

---@param source integer
---@param handle ctlstar.Handle
function M.start(source, handle)
  server.execute(source, "play", { id = handle.id, moves = {} }, function(position)
    local play =
      setmetatable({ source = source, handle = handle, moves = {}, position = position, settings = {} }, Play)
    play.buffer = split.show(source, "play", play:content())
    play:map_keys()
    vim.api.nvim_set_current_win(vim.fn.bufwinid(play.buffer))
  end)
end

return M
