---@meta
-- What the server's commands and notifications carry. docs/language-server.md defines them.
-- Neovim decodes `null` in an object as a missing key.

---@alias ctlstar.Verdict "REALIZABLE"|"UNREALIZABLE"|"UNKNOWN"
---@alias ctlstar.Valuation table<string, boolean>
---@alias ctlstar.Move { on: string[] }|{ option: integer }

---@class ctlstar.Status
---@field uri string
---@field meaning? string
---@field k? integer
---@field errors integer
---@field verdict? ctlstar.Verdict
---@field stale boolean
---@field summary? string
---@field ahtStates? integer
---@field running? { command: string, live: boolean, message?: string }

---@class ctlstar.Handle
---@field id integer
---@field meaning string
---@field subject "machine"|"strategy"
---@field states integer
---@field inputs string[]
---@field outputs string[]

---@class ctlstar.ConflictEntry
---@field name? string
---@field text string
---@field range lsp.Range

---@class ctlstar.Solution
---@field meaning string
---@field verdict ctlstar.Verdict
---@field summary string
---@field handle? ctlstar.Handle
---@field text? string
---@field core? ctlstar.ConflictEntry[]

---@class ctlstar.Step
---@field state integer
---@field inputs ctlstar.Valuation
---@field outputs ctlstar.Valuation

---@class ctlstar.Witness
---@field name? string
---@field text string
---@field steps ctlstar.Step[]
---@field from integer
---@field loopStart integer

---@class ctlstar.Position
---@field steps ctlstar.Step[]
---@field state integer
---@field shown ctlstar.Valuation
---@field notes string[]
---@field prompt? { question: string, signals?: string[], options?: string[] }
