vim.cmd.runtime({ "ftplugin/tlsf.lua", bang = true })
