-- The server's default configuration. Override any of it with vim.lsp.config("ctlstar", { … }).

---@type vim.lsp.Config
return {
  cmd = { "ctlstar", "lsp" },
  filetypes = { "ctlstar", "tlsf" },
  root_markers = { ".git" },
  -- All unnamed buffers have the same URI, so a buffer gets its server when it is first written.
  root_dir = function(buffer, start)
    if vim.api.nvim_buf_get_name(buffer) ~= "" then
      start(nil)
    end
  end,
  capabilities = {
    -- Neovim 0.11 pulls diagnostics only after an edit of the buffer itself, and would miss that of an import.
    textDocument = { diagnostic = vim.NIL },
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { ctlstar = { status = true, results = true } },
  },
  handlers = {
    ["ctlstar/status"] = function(_, status)
      require("ctlstar.status").update(require("ctlstar.server").without_nulls(status))
    end,
    ["ctlstar/result"] = function(_, message)
      require("ctlstar.results").show(require("ctlstar.server").without_nulls(message))
    end,
    ["workspace/codeLens/refresh"] = function(_, _, context)
      require("ctlstar.attach").refresh_all_lenses(context)
      return vim.NIL
    end,
  },
}
