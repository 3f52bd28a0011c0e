-- Finds the language server of a buffer, and runs its commands.

local M = {}

---@param message string
---@param level? integer
function M.notify(message, level)
  vim.notify(message, level or vim.log.levels.INFO, { title = "ctlstar" })
end

--- Ours, merged with the user's.
---@return vim.lsp.Config
function M.config()
  ---@diagnostic disable-next-line: undefined-field (Neovim's annotations lack the lookup by name)
  return vim.lsp.config.ctlstar
end

--- The configured program. There is none if the user starts the server with a function.
---@return string?
function M.binary()
  local command = M.config().cmd
  return type(command) == "table" and command[1] or nil
end

--- Why the server cannot start, and what to do about it.
---@return string?
function M.binary_problem()
  local binary = M.binary()
  if binary and vim.fn.executable(binary) == 0 then
    return ("Cannot find `%s`. Put it on PATH, then run :Ctlstar restart. See :help ctlstar-install."):format(binary)
  end
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = "ctlstar", bufnr = buffer })[1]
end

--- The loaded buffer that the server calls `uri`.
---@param uri string
---@return integer?
function M.buffer_of(uri)
  -- Not vim.uri_to_bufnr, which would bring a wiped buffer back. The server may percent-encode differently.
  local wanted = vim.uri_decode(uri)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.uri_decode(vim.uri_from_bufnr(buffer)) == wanted then
      return buffer
    end
  end
end

--- Neovim 0.12 decodes `null` as vim.NIL, where 0.11 left the key out.
---@generic T
---@param json T
---@return T
function M.without_nulls(json)
  for key, value in pairs(type(json) == "table" and json or {}) do
    if value == vim.NIL then
      json[key] = nil
    else
      M.without_nulls(value)
    end
  end
  return json
end

---@param message string
local function report(message)
  M.notify(message, vim.log.levels.ERROR)
end

--- Runs `ctlstar.NAME`. A command that is stopped calls neither function.
---@param buffer integer
---@param name string
---@param argument table
---@param on_answer? fun(answer: any)
---@param on_failure? fun(message: string) By default the user is told.
function M.execute(buffer, name, argument, on_answer, on_failure)
  on_failure = on_failure or report
  local client = M.client(buffer)
  if not client then
    on_failure(
      M.binary_problem()
        or "No ctlstar server is attached. Open or write a .ctls or .tlsf file, or run :Ctlstar restart."
    )
    return
  end
  local request = { command = "ctlstar." .. name, arguments = { argument } }
  client:request("workspace/executeCommand", request, function(failure, answer)
    if failure then
      on_failure(failure.message)
    elseif on_answer and vim.api.nvim_buf_is_valid(buffer) then
      on_answer(M.without_nulls(answer))
    end
  end, buffer)
end

--- Runs `ctlstar.NAME` on the text of `buffer`. Its answer comes back as a `ctlstar/result`.
---@param buffer integer
---@param name string
---@param options? table
function M.execute_on_document(buffer, name, options)
  M.execute(buffer, name, vim.tbl_extend("error", options or {}, { uri = vim.uri_from_bufnr(buffer) }))
end

function M.restart()
  local problem = M.binary_problem()
  if problem then
    report(problem)
    return
  end
  -- Not vim.lsp.enable, which in 0.11.0 neither stops a server nor starts one for an open buffer.
  for _, client in ipairs(vim.lsp.get_clients({ name = "ctlstar" })) do
    client:stop()
  end
  vim.wait(2000, function()
    return #vim.lsp.get_clients({ name = "ctlstar" }) == 0
  end)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    M.attach(buffer)
  end
end

--- Gives `buffer` a server, if it is a specification and has none.
---@param buffer integer
function M.attach(buffer)
  local filetype = vim.bo[buffer].filetype
  local is_specification = (filetype == "ctlstar" or filetype == "tlsf") and vim.bo[buffer].buftype == ""
  if is_specification and vim.api.nvim_buf_is_loaded(buffer) and not M.client(buffer) then
    vim.bo[buffer].filetype = filetype
  end
end

return M
