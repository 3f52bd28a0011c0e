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
---@field on table<string, boolean> The switches, which keep their setting from step to step.
---@field first_choice_line integer
---@field waiting? fun()[] The keys pressed while the server works on a move.
local Play = {}
Play.__index = Play

---@return ctlstar.Content
function Play:content()
  local position = self.position
  local prompt = position.prompt
  local columns = waveform.columns(position.steps)
  local choices = {}
  if prompt then
    local values = vim.deepcopy(position.shown)
    for index, signal in ipairs(prompt.signals or {}) do
      values[signal] = self.on[signal] == true
      table.insert(choices, ("%2d [%s] %s"):format(index, self.on[signal] and "x" or " ", signal))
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
  vim.list_extend(lines, { "", "1-9, <CR> choose   s step   u undo   r reset   q close" })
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
function Play:go_to(moves)
  if require("ctlstar.results").handle(self.source) ~= self.handle then
    server.notify("The server no longer has this machine. Run :Ctlstar synth again.", vim.log.levels.ERROR)
    return
  end
  self.waiting = {}
  server.execute(self.source, "play", { id = self.handle.id, moves = moves }, function(position)
    local waiting = self.waiting or {}
    self.moves, self.position, self.waiting = moves, position, nil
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
function Play:make(move)
  self:go_to(vim.list_extend(vim.list_slice(self.moves), { move }))
end

--- Flips a signal, or takes an option.
---@param index integer From 1.
function Play:choose(index)
  local prompt = self.position.prompt
  local signal = prompt and prompt.signals and prompt.signals[index]
  if signal then
    self.on[signal] = not self.on[signal]
    self:redraw()
  elseif prompt and prompt.options and prompt.options[index] then
    self:make({ option = index - 1 })
  end
end

function Play:step()
  local prompt = self.position.prompt
  if prompt and prompt.signals then
    self:make({
      on = vim.tbl_filter(function(signal)
        return self.on[signal] == true
      end, prompt.signals),
    })
  end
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
    local play = setmetatable({ source = source, handle = handle, moves = {}, position = position, on = {} }, Play)
    play.buffer = split.show(source, "play", play:content())
    play:map_keys()
    vim.api.nvim_set_current_win(vim.fn.bufwinid(play.buffer))
  end)
end

return M
