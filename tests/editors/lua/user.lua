-- What a user does and sees in Neovim.

local harness = require("harness")

local M = { messages = {} }

vim.o.showmode = false
vim.notify = function(message)
  table.insert(M.messages, message)
end

local folder = vim.fn.tempname() .. "/spécs & more"
vim.fn.mkdir(folder, "p")

-- Closes all else, and opens a copy of `path` from a folder with an awkward name.
function M.edit(path)
  vim.cmd("silent! only | silent! %bwipeout!")
  M.messages = {}
  local copy = folder .. "/" .. vim.fs.basename(path)
  assert(vim.uv.fs_copyfile(path, copy))
  vim.cmd("silent edit " .. vim.fn.fnameescape(copy))
  return vim.api.nvim_get_current_buf()
end

-- Opens a fixture, and waits until the server has spoken of it.
function M.open(name)
  local buffer = M.edit("tests/editors/fixtures/" .. name)
  harness.eventually(function()
    assert(require("ctlstar").statusline() ~= "", "no status")
  end)
  return buffer
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), "\n")
end

function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\C\\V" .. text, "c") > 0, text .. " is not in the buffer")
end

function M.replace(old, new)
  M.go_to(old)
  local row, column = vim.fn.line(".") - 1, vim.fn.col(".") - 1
  vim.api.nvim_buf_set_text(0, row, column, row, column + #old, vim.split(new, "\n"))
end

function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mtx", false)
end

function M.errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

function M.sees_message(part)
  harness.eventually(function()
    harness.contains(table.concat(M.messages, "\n"):lower(), part:lower())
  end)
end

function M.sees_status(part)
  harness.eventually(function()
    local line = vim.api.nvim_eval_statusline("[%{v:lua.require'ctlstar'.statusline()}]", {}).str
    harness.contains(line, part)
  end)
end

-- The window of the split of that kind, once it holds `part`.
function M.sees_split(kind, part)
  return harness.eventually(function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local buffer = vim.api.nvim_win_get_buf(window)
      if vim.api.nvim_buf_get_name(buffer):match("^ctlstar://.*/" .. kind .. "$") then
        harness.contains(M.text(buffer), part)
        return window
      end
    end
    error("no split of the kind " .. kind .. "; messages: " .. vim.inspect(M.messages))
  end)
end

function M.title(window)
  return vim.api.nvim_eval_statusline(vim.wo[window].winbar, { winid = window, use_winbar = true }).str
end

-- The text of the floating window that K opens on `text`.
function M.hover(text)
  M.go_to(text)
  M.press("K")
  local window = harness.eventually(function()
    return assert(vim.b.lsp_floating_preview, "no hover")
  end)
  local content = M.text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  vim.b.lsp_floating_preview = nil
  return content
end

-- Presses `gra`, and picks the action whose title holds `part`.
function M.code_action(part)
  local titles
  vim.ui.select = function(items, options, choose)
    titles = vim.tbl_map(options.format_item, items)
    for index, title in ipairs(titles) do
      if title:find(part, 1, true) then
        return choose(items[index], index)
      end
    end
  end
  M.press("gra")
  harness.eventually(function()
    harness.contains(table.concat(assert(titles, "no code actions"), "\n"), part)
  end)
end

function M.lenses()
  if vim.fn.has("nvim-0.12") == 0 then
    return vim.lsp.codelens.get(0)
  end
  return vim.tbl_map(function(entry)
    return entry.lens
  end, vim.lsp.codelens.get({ bufnr = 0 }))
end

-- The virtual text and lines in the buffer: code lenses and inlay hints.
function M.decorations()
  vim.cmd.redraw()
  local parts = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
    for _, chunk in ipairs(mark[4].virt_text or mark[4].virt_lines and mark[4].virt_lines[1] or {}) do
      table.insert(parts, chunk[1])
    end
  end
  return table.concat(parts, " ")
end

-- Not nvim_get_proc_children, which misses those that a second thread has started.
function M.children(pid)
  local lists = vim.tbl_map(function(file)
    return table.concat(vim.F.npcall(vim.fn.readfile, file) or {})
  end, vim.fn.glob("/proc/" .. pid .. "/task/*/children", true, true))
  return vim.tbl_map(tonumber, vim.split(table.concat(lists, " "), "%s+", { trimempty = true }))
end

function M.server_pid()
  local children = M.children(vim.fn.getpid())
  harness.equal(#children, 1)
  return children[1]
end

return M
