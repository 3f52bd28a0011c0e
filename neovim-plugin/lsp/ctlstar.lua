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
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { ctlstar = { status = true, results = true } },
  },
  handlers = {
    ["ctlstar/status"] = function(_, status)
      require("ctlstar.status").update(status)
    end,
    ["ctlstar/result"] = function(_, message)
      require("ctlstar.results").show(message)
    end,
    ["workspace/codeLens/refresh"] = function(_, _, context)
      require("ctlstar.attach").refresh_all_lenses(context.client_id)
      return vim.NIL
    end,
  },
}
