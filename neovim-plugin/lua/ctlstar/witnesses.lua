-- The path that witnesses each `E`, and a play of each coalition, in a split.

local server = require("ctlstar.server")
local waveform = require("ctlstar.waveform")

local M = {}

---@param source integer
---@param handle ctlstar.Handle
function M.show(source, handle)
  ---@param answer { witnesses: ctlstar.Witness[] }
  server.execute(source, "witnesses", { id = handle.id }, function(answer)
    if #answer.witnesses == 0 then
      server.notify("There is no `E` to witness.")
      return
    end
    local paragraphs = vim.tbl_map(function(witness)
      local diagram = waveform.lines(handle, witness.steps, witness.loopStart)
      local name = witness.name and witness.name .. ": " or ""
      local strategy = witness.strategy and ": " .. witness.strategy or ""
      return ("%s%s, from step %d%s\n%s"):format(
        name,
        witness.text,
        witness.from,
        strategy,
        table.concat(diagram, "\n")
      )
    end, answer.witnesses)
    local content = { title = "Witnesses", text = table.concat(paragraphs, "\n\n"), meaning = handle.meaning }
    require("ctlstar.split").show(source, "witnesses", content)
  end)
end

return M
