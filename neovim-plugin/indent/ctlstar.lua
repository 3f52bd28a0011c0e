vim.cmd.runtime({ "indent/tlsf.lua", bang = true })
