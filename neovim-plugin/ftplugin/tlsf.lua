if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,://"
vim.opt_local.iskeyword:append({ "'", "@-@" })
vim.opt_local.formatoptions:remove("t")
vim.opt_local.formatoptions:append("croql")
-- As the formatter lays files out.
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = -1

vim.b.undo_ftplugin = "setlocal commentstring< comments< iskeyword< formatoptions< expandtab< shiftwidth< softtabstop<"
