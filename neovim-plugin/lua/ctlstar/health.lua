-- :checkhealth ctlstar

local server = require("ctlstar.server")

local M = {}

local function check_binary()
  local binary, problem = server.binary(), server.binary_problem()
  if problem then
    vim.health.error(problem)
  elseif not binary then
    vim.health.info("The server is started by a function of yours.")
  else
    local run = vim.system({ binary, "--version" }, { text = true }):wait(10000)
    if run.code == 0 then
      vim.health.ok(("%s, at %s"):format(vim.trim(run.stdout or ""), vim.fn.exepath(binary)))
    else
      vim.health.error(("`%s --version` failed: %s"):format(binary, run.stderr), "Install ctlstar again.")
    end
  end
end

local function check_buffers()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local options = vim.bo[buffer]
    if options.buftype == "" and vim.list_contains(server.config().filetypes or {}, options.filetype) then
      local name = vim.fn.bufname(buffer)
      if server.client(buffer) then
        vim.health.ok("Attached to " .. name)
      else
        vim.health.warn("Not attached to " .. name, { "Run :Ctlstar restart.", "Read " .. vim.lsp.log.get_filename() })
      end
    end
  end
end

function M.check()
  vim.health.start("ctlstar")
  if vim.fn.has("nvim-0.11") == 0 then
    vim.health.error("The plug-in needs Neovim 0.11 or later.")
    return
  end
  check_binary()
  if vim.lsp.is_enabled("ctlstar") then
    vim.health.ok("The server is enabled.")
  else
    vim.health.warn("The server is not enabled.", 'Call vim.lsp.enable("ctlstar").')
  end
  check_buffers()
end

return M
