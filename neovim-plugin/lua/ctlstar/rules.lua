-- A controller's rules as text, with each term lit by its value.

local M = {}

local headings = { definition = "Definitions", memory = "Memory, for the next step" }

---@param rules ctlstar.Rule[]
---@return string text
---@return ctlstar.Highlight[] highlights
---@return table<integer, string> outputs The output that each line is about, from 1.
function M.render(rules)
  local lines, highlights, outputs = {}, {}, {}
  ---@param text string
  ---@param group? string
  local function append(text, group)
    local start = #lines[#lines]
    lines[#lines] = lines[#lines] .. text
    if group then
      table.insert(highlights, { line = #lines - 1, from = start, to = start + #text, group = group })
    end
  end
  ---@param term ctlstar.Term
  local function append_term(term)
    append(term.text, term.holds ~= nil and (term.holds and "CtlstarTrue" or "CtlstarFalse") or nil)
    if term.value then
      append(("‹%s›"):format(term.value), "CtlstarValue")
    end
  end

  for index, rule in ipairs(rules) do
    local before = rules[index - 1] or {}
    if rule.kind ~= before.kind and headings[rule.kind] then
      vim.list_extend(lines, { "", "" })
      append(headings[rule.kind], "Title")
    end
    if rule.comment ~= "" and rule.comment ~= before.comment then
      table.insert(lines, "")
      append("// " .. rule.comment:gsub("\n", " "), "Comment")
    end
    table.insert(lines, rule.target.holds == nil and "  " or rule.target.holds and "● " or "○ ")
    outputs[#lines] = rule.kind == "output" and rule.target.text or nil
    append_term(rule.target)
    append(" = ")
    for _, term in ipairs(rule.terms) do
      append_term(term)
    end
  end
  return table.concat(lines, "\n"), highlights, outputs
end

return M
