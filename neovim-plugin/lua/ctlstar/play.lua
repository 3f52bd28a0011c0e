-- A split in which the user steps a machine, or plays the system against the environment.

local board = require("ctlstar.board")
local rules = require("ctlstar.rules")
local server = require("ctlstar.server")
local split = require("ctlstar.split")

--- The columns of the waveform. More would push the newest out of the window.
local recent_steps = 10

--- What the user has done.
---@class ctlstar.Doings
---@field moves ctlstar.Move[]
---@field settings ctlstar.Values These hold from step to step. The other variables follow the assumptions.
---@field why? string|false The output whose value is to be explained.

---@class ctlstar.Play
---@field source integer
---@field handle ctlstar.Handle
---@field buffer integer
---@field rules_buffer? integer
---@field rule_outputs table<integer, string> By the line of the rules.
---@field doings ctlstar.Doings
---@field position ctlstar.Position
---@field length string That of the last run.
---@field waiting? fun()[] The keys pressed while the server works on a move.
local Play = {}
Play.__index = Play

---@return ctlstar.Content
function Play:content()
  return {
    title = self.handle.subject == "machine" and "Step the machine" or "Play against the environment",
    text = table.concat(board.lines(self.handle, self.position, self.doings.settings), "\n"),
    meaning = self.handle.meaning,
  }
end

---@return ctlstar.Content
function Play:rules_content()
  local text, highlights, outputs = rules.render(self.position.preview and self.position.preview.rules or {})
  self.rule_outputs = outputs
  return { title = "Rules", text = text, highlights = highlights, meaning = self.handle.meaning }
end

function Play:redraw()
  if vim.api.nvim_buf_is_valid(self.buffer) then
    split.fill(self.buffer, self:content())
  end
  if self.rules_buffer and vim.api.nvim_buf_is_valid(self.rules_buffer) then
    split.fill(self.rules_buffer, self:rules_content())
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

--- The argument of `ctlstar.play`.
---@param handle ctlstar.Handle
---@param doings ctlstar.Doings
---@return table
local function argument(handle, doings)
  local set = next(doings.settings) and doings.settings or vim.empty_dict()
  return { id = handle.id, moves = doings.moves, recent = recent_steps, set = set, why = doings.why or nil }
end

--- The changes last only if the server takes the moves.
---@param changes { moves?: ctlstar.Move[], settings?: ctlstar.Values, why?: string|false }
function Play:change(changes)
  if require("ctlstar.results").handle(self.source) ~= self.handle then
    server.notify("The server no longer has this machine. Run :Ctlstar synth again.", vim.log.levels.ERROR)
    return
  end
  local doings = vim.tbl_extend("force", self.doings, changes) --[[@as ctlstar.Doings]]
  self.waiting = {}
  server.execute(self.source, "play", argument(self.handle, doings), function(position)
    local waiting = self.waiting or {}
    self.doings, self.position, self.waiting = doings, position, nil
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
  self:change({ moves = vim.list_extend(vim.list_slice(self.doings.moves), { move }), settings = settings })
end

--- What follows `value` in its type. The lowest follows the highest.
---@param variable ctlstar.Variable
---@param value ctlstar.Value?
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
    local value = successor(variable, board.values(self.position, self.doings.settings)[variable.name])
    self:change({ settings = vim.tbl_extend("force", self.doings.settings, { [variable.name] = value }) })
  elseif prompt and prompt.options and prompt.options[index] then
    self:make({ option = index - 1 })
  end
end

--- Takes a step, or many.
---@param length? string Such as `for 30s`.
---@param typed? ctlstar.Values More settings.
function Play:step(length, typed)
  local prompt = self.position.prompt
  if prompt and prompt.variables then
    local set = vim.tbl_extend("force", vim.empty_dict(), typed or {})
    for _, variable in ipairs(prompt.variables) do
      if set[variable.name] == nil then
        set[variable.name] = self.doings.settings[variable.name]
      end
    end
    self:make({ set = set, length = length }, vim.tbl_extend("force", self.doings.settings, set))
  end
end

--- Takes a step with values such as `floor=2 button[1]`. A Boolean that is set and left out goes off.
---@param line string
function Play:type(line)
  local prompt = self.position.prompt
  local values, is_boolean = {}, {}
  for _, variable in ipairs(prompt and prompt.variables or {}) do
    is_boolean[variable.name] = variable.type == "boolean"
    if self.doings.settings[variable.name] == true then
      values[variable.name] = false
    end
  end
  local truths = { ["0"] = false, ["1"] = true, ["false"] = false, ["true"] = true }
  for word in line:gsub("%s*=%s*", "="):gmatch("[^%s,]+") do
    local name, value = word:match("^(.-)=(.*)$")
    if not name or not value then
      values[word:gsub("^!", "")] = not vim.startswith(word, "!")
    elseif is_boolean[name] and truths[value] ~= nil then
      values[name] = truths[value]
    else
      values[name] = value:match("^-?%d+$") and tonumber(value) or value
    end
  end
  self:step(nil, values)
end

--- Says why an output has its value: the one in the cursor's line, or else one that the user picks.
function Play:ask_why()
  if self.handle.subject ~= "machine" then
    return server.notify("Here you set the outputs yourself.")
  end
  local outputs = vim.tbl_map(function(variable)
    return variable.name
  end, board.others(self.handle))
  local line, first_word = vim.fn.line("."), vim.api.nvim_get_current_line():match("^%S+")
  local here = outputs[line - 1] or vim.list_contains(outputs, first_word) and first_word
  if vim.api.nvim_get_current_buf() == self.rules_buffer then
    here = self.rule_outputs[line]
  end
  if here then
    return self:change({ why = here })
  end
  vim.ui.select(outputs, { prompt = "Why has this output its value?" }, function(output)
    if output then
      self:change({ why = output })
    end
  end)
end

--- Adds the run to the end of the specification.
function Play:save_scenario()
  if vim.bo[self.source].filetype ~= "ctlstar" then
    return server.notify("Only a .ctls file has scenarios.", vim.log.levels.ERROR)
  end
  vim.ui.input({ prompt = "Name the scenario: " }, function(name)
    if name then
      local asked = { id = self.handle.id, moves = self.doings.moves, name = name }
      server.execute(self.source, "scenario", asked, function(scenario)
        vim.api.nvim_buf_set_lines(self.source, -1, -1, true, vim.split("\n" .. vim.trim(scenario.text), "\n"))
        server.notify(("Added the scenario `%s` to the end of the file."):format(name))
      end)
    end
  end)
end

---@param buffer integer
function Play:map_keys(buffer)
  ---@param key string
  ---@param description string
  ---@param action fun()
  local function map(key, description, action)
    vim.keymap.set("n", key, function()
      self:when_ready(action)
    end, { buffer = buffer, nowait = true, desc = description })
  end
  for index = 1, 9 do
    map(tostring(index), "Choose line " .. index, function()
      self:choose(index)
    end)
  end
  if buffer == self.buffer then
    map("<CR>", "Choose the line under the cursor", function()
      self:choose(vim.fn.line(".") - 1)
    end)
  end
  map("R", "Take many steps", function()
    vim.ui.input({ prompt = "Run (for 30s, until …): ", default = self.length }, function(length)
      if length then
        self.length = length
        self:step(length)
      end
    end)
  end)
  map("K", "Say why an output has its value", function()
    self:ask_why()
  end)
  map("f", "Let all variables follow the assumptions again", function()
    self:change({ settings = {} })
  end)
  map("S", "Save the run as a scenario", function()
    self:save_scenario()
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
    server.execute(self.source, "vcd", { id = self.handle.id, moves = self.doings.moves }, function(export)
      local title = "The run as VCD; :write FILE saves it"
      split.show(self.source, "vcd", { title = title, text = export.text, meaning = self.handle.meaning })
    end)
  end)
  map("u", "Take back a move", function()
    self:change({ moves = vim.list_slice(self.doings.moves, 1, #self.doings.moves - 1) })
  end)
  map("r", "Start again", function()
    self:change({ moves = {}, settings = {}, why = false })
  end)
end

local M = {}

---@param source integer
---@param handle ctlstar.Handle
function M.start(source, handle)
  local doings = { moves = {}, settings = {} }
  server.execute(source, "play", argument(handle, doings), function(position)
    local fields = { source = source, handle = handle, doings = doings, position = position, length = "" }
    local play = setmetatable(fields, Play)
    play.buffer = split.show(source, "play", play:content())
    play:map_keys(play.buffer)
    if handle.has_rules then
      play.rules_buffer = split.show(source, "rules", play:rules_content())
      play:map_keys(play.rules_buffer)
      local window = vim.wo[vim.fn.bufwinid(play.rules_buffer)][0]
      window.wrap, window.linebreak, window.showbreak = true, true, "    "
    end
    vim.api.nvim_set_current_win(vim.fn.bufwinid(play.buffer))
  end)
end

return M
