-- Keeps code lenses and inlay hints on show while the server is attached to a buffer.

local M = {}

---@param client vim.lsp.Client
---@param buffer integer
local function refresh_lenses(client, buffer)
  if vim.g.ctlstar_code_lens == false or vim.g.ctlstar_code_lens == 0 then
    return
  end
  -- Not vim.lsp.codelens.refresh, which drops a call while another is under way: the last verdict could be lost.
  local request = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request("textDocument/codeLens", request, function(failure, lenses, context)
    if not failure and vim.api.nvim_buf_is_loaded(buffer) then
      vim.lsp.codelens.on_codelens(nil, lenses, context)
    end
  end, buffer)
end

---@param client_id integer
function M.refresh_all_lenses(client_id)
  local client = assert(vim.lsp.get_client_by_id(client_id))
  for buffer in pairs(client.attached_buffers) do
    refresh_lenses(client, buffer)
  end
end

---@param client vim.lsp.Client
---@param event vim.api.keyset.create_autocmd.callback_args
function M.on_event(client, event)
  if event.event == "LspAttach" then
    vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    refresh_lenses(client, event.buf)
  elseif event.event == "LspDetach" then
    vim.lsp.codelens.clear(client.id, event.buf)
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
