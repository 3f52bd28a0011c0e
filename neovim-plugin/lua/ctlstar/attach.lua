-- Keeps code lenses and inlay hints on show while the server is attached to a buffer.

local M = {}

--- From 0.12 on, Neovim keeps the lenses current by itself, once they are enabled.
---@type { enable?: fun(on: boolean, filter: table), on_refresh: lsp.Handler, on_codelens: lsp.Handler, clear: function }
local own_lenses = vim.lsp.codelens --[[@as any]]

---@return boolean
local function wants_lenses()
  return vim.g.ctlstar_code_lens ~= false and vim.g.ctlstar_code_lens ~= 0
end

---@param client vim.lsp.Client
---@param buffer integer
local function refresh_lenses(client, buffer)
  if own_lenses.enable or not wants_lenses() then
    return
  end
  -- Not vim.lsp.codelens.refresh, which drops a call while another is under way: the last verdict could be lost.
  local request = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request("textDocument/codeLens", request, function(failure, lenses, context)
    if not failure and vim.api.nvim_buf_is_loaded(buffer) then
      own_lenses.on_codelens(nil, lenses, context)
    end
  end, buffer)
end

---@param context lsp.HandlerContext
function M.refresh_all_lenses(context)
  if own_lenses.enable then
    own_lenses.on_refresh(nil, nil, context)
  end
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  for buffer in pairs(client.attached_buffers) do
    refresh_lenses(client, buffer)
  end
end

---@param client vim.lsp.Client
---@param event vim.api.keyset.create_autocmd.callback_args
function M.on_event(client, event)
  if event.event == "LspAttach" then
    vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    if own_lenses.enable and wants_lenses() then
      own_lenses.enable(true, { bufnr = event.buf })
    end
    refresh_lenses(client, event.buf)
  elseif event.event == "LspDetach" then
    if not own_lenses.enable then
      own_lenses.clear(client.id, event.buf)
    end
    require("ctlstar.results").forget(event.buf)
    require("ctlstar.status").forget(event.buf)
  elseif event.data.method == "textDocument/didChange" then
    local buffer = require("ctlstar.server").buffer_of(event.data.params.textDocument.uri)
    if buffer then
      refresh_lenses(client, buffer)
    end
  end
end

return M
