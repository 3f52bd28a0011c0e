-- A small test runner for scripts that run in `nvim -l`.

local M = {}

local passed, failed = 0, 0

function M.test(name, body)
  local ok, problem = xpcall(body, debug.traceback)
  if ok then
    passed = passed + 1
  else
    failed = failed + 1
  end
  io.write(ok and "ok      " or "FAILED  ", name, "\n", ok and "" or tostring(problem) .. "\n")
end

function M.finish()
  io.write(("%d passed, %d failed\n"):format(passed, failed))
  vim.cmd(failed == 0 and passed > 0 and "qall!" or "cquit!")
end

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s\nbut got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function M.contains(text, part)
  if not text:find(part, 1, true) then
    error(("expected %q in:\n%s"):format(part, text), 2)
  end
end

-- Retries `check` until it raises no error, and returns its value. The limit only ends a test that has failed.
function M.eventually(check)
  local ok, value
  vim.wait(60000, function()
    ok, value = pcall(check)
    return ok
  end, 20)
  if not ok then
    error(value, 2)
  end
  return value
end

return M
