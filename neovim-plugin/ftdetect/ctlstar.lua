vim.filetype.add({ extension = { ctls = "ctlstar", CTLS = "ctlstar", tlsf = "tlsf", TLSF = "tlsf" } })
