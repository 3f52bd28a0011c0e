-- Indentation while typing: one level inside each bracket that ends a line.

local M = {}

---@param lnum integer
---@return string
local function line(lnum)
  return vim.fn.getbufoneline("%", lnum)
end

---@param lnum integer
---@return integer
function M.of_line(lnum)
  local previous = vim.fn.prevnonblank(lnum - 1)
  if previous == 0 then
    return 0
  end
  local indent = vim.fn.indent(previous)
  if line(previous):gsub("//.*", ""):match("[{(%[]%s*$") then
    indent = indent + vim.fn.shiftwidth()
  end
  if line(lnum):match("^%s*[})%]]") then
    indent = indent - vim.fn.shiftwidth()
  end
  return math.max(indent, 0)
end

return M
