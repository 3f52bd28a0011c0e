-- Runs at start-up, so it loads no module until one is needed.

if vim.g.loaded_ctlstar then
  return
end
vim.g.loaded_ctlstar = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("ctlstar needs Neovim 0.11 or later.", vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command("Ctlstar", function(call)
  require("ctlstar.command").run(call.fargs)
end, {
  nargs = "*",
  bar = true,
  desc = "Check, synthesise or explain the specification",
  complete = function(lead, line, cursor)
    return require("ctlstar.command").complete(lead, line:sub(1, cursor))
  end,
})

-- Most colour schemes paint variables and properties alike, and that is how the server marks inputs and outputs.
for _, filetype in ipairs({ "ctlstar", "tlsf" }) do
  vim.api.nvim_set_hl(0, "@lsp.mod.input." .. filetype, { link = "DiagnosticInfo", default = true })
  vim.api.nvim_set_hl(0, "@lsp.mod.output." .. filetype, { link = "DiagnosticOk", default = true })
end
vim.api.nvim_set_hl(0, "@lsp.mod.register.ctlstar", { link = "DiagnosticHint", default = true })

-- The terms of the rules.
for name, link in pairs({ CtlstarTrue = "DiffAdd", CtlstarFalse = "Comment", CtlstarValue = "DiagnosticInfo" }) do
  vim.api.nvim_set_hl(0, name, { link = link, default = true })
end

local group = vim.api.nvim_create_augroup("ctlstar", {})

vim.api.nvim_create_autocmd({ "LspAttach", "LspDetach", "LspNotify" }, {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "ctlstar" then
      require("ctlstar.attach").on_event(client, event)
    end
  end,
})

-- Neovim only logs a server that it cannot find.
vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = { "ctlstar", "tlsf" },
  callback = function()
    local problem = require("ctlstar.server").binary_problem()
    if problem then
      vim.notify_once(problem, vim.log.levels.WARN)
    end
  end,
})

vim.api.nvim_create_autocmd("BufWritePost", {
  group = group,
  callback = function(event)
    local filetype = vim.bo[event.buf].filetype
    if filetype == "ctlstar" or filetype == "tlsf" then
      require("ctlstar.server").attach(event.buf)
    end
  end,
})

vim.lsp.enable("ctlstar")
